use super::*;

const CHAIN: &str = "module t (a, y); input a; output y; wire \\n[0] ;
INV_X1 \\u/1 (.A(a), .Y(\\n[0] )); INV_X1 v (.A(\\n[0] ), .Y(y)); endmodule";
const PLAIN: &str =
    "*SPEF \"1481\"\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*D_NET n\\[0\\] 60\n*CONN\n*I u\\/1:Y O\n*I v:A I
*CAP\n1 n\\[0\\]:1 40\n2 v:A 20\n*RES\n1 u\\/1:Y n\\[0\\]:1 500\n2 n\\[0\\]:1 v:A 300\n*END\n";

fn chain(spef: &str) -> Result<OpenBlock> {
    let sdc = "create_clock -name k -period 1000\nset_input_delay 0 -clock k a\nset_output_delay 0 -clock k y".into();
    Files { netlist: CHAIN.into(), sdc, spef: Some(spef.into()) }.open(&library())
}

#[test]
fn every_spelling_of_a_wire_gives_one_slack() {
    let mapped = "// a tool's\r\n*SPEF \"1481\"\r\n*DIVIDER .\r\n*DELIMITER |\r\n*BUS_DELIMITER < >\r\n*C_UNIT 10 FF\r\n*R_UNIT 1 KOHM\r\n\
        *NAME_MAP\r\n*1 n<0>\r\n*2 u\\/1\r\n*PORTS\r\na I *C 0 0\r\n*D_NET *1 6 /* total */\r\n*CONN\r\n*I v|A I *L 0.1 *D INV_X1\r\n*I *2|Y O\r\n\
        *CAP\r\n1 *1|1 3\r\n2 y|4 *1|1 1\r\n3 v|A a 2\r\n*RES\r\n1 v|A *1|1 0.3\r\n2 *1|1 *1|1 1\r\n3 *2|Y *1|1 0.5\r\n*END";
    let expected = slacks(&chain(PLAIN).unwrap());
    assert_eq!(differences(&slacks(&chain(mapped).unwrap()), &expected, 1e-6), [""; 0]);

    let triplets = slacks(
        &chain(&PLAIN.replace(" 40\n", " 20:30:40\n").replace(" 20\n", " 10:15:20\n")).unwrap(),
    );
    let halved =
        slacks(&chain(&PLAIN.replace(" 20\n", " 10\n").replace(" 40\n", " 20\n")).unwrap());
    assert_eq!((triplets["max y"], triplets["min y"]), (expected["max y"], halved["min y"]));

    let looped = chain(&PLAIN.replace("*END", "3 u\\/1:Y v:A 2000\n*END")).unwrap();
    assert!(
        slacks(&looped) == expected
            && looped.warnings().iter().any(|warning| warning.text.contains("loops"))
    );
}

#[test]
fn what_a_spef_lacks_is_named_and_what_is_no_spef_is_refused() {
    let warnings = ule_core::warning::texts(
        &chain(&PLAIN.replace("*I v:A I", "*I w:A I")).unwrap().warnings(),
    )
    .join(" ");
    assert!(
        warnings.contains("(2 nets): a, y.")
            && warnings.contains("does not reach these")
            && warnings.contains("v/A"),
        "{warnings}"
    );
    for (spef, cause) in [
        (PLAIN.replace("*END\n", ""), "is it cut off?"),
        (PLAIN.replace(" 300", " -300"), "line 13: \"-300\" is negative"),
        (PLAIN.replace("v:A 20", "*7:A 20"), "the name map has no \"*7\""),
        (PLAIN.replace("1 OHM", "1 OHMS"), "line 3: \"OHMS\" is where a unit"),
        (
            PLAIN.replace("u\\/1", "p").replace("v:", "q:").replace("n\\[", "m\\["),
            "none of its nets",
        ),
        (CHAIN.into(), "a.spef: this is a Verilog netlist, and not SPEF"),
    ] {
        let found = chain(&spef).err().unwrap().to_string();
        assert!(found.contains(cause), "{found}");
    }
}
