//! Liberty files in the forms that real libraries take.

use crate::common::library::{
    BUFFERING, INVERTING, PLAIN, Style, cell, cells, delay_ps, slew_ps, text, wrap, written, {self},
};
use crate::common::{assert_close, data, number, refusal, ule_json, ule_text};
use serde_json::{Value, json};

const INVERTER: (&str, &[&str], &str, f64, f64) = ("!A", &["A"], INVERTING, 1.0, 1.0);

fn read(text: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&ule_text(&["library", "-", "--json"], text)).unwrap()
}

fn entry<'a>(library: &'a Value, name: &str) -> &'a Value {
    library["cells"]
        .as_array()
        .unwrap()
        .iter()
        .find(|cell| cell["name"] == name)
        .unwrap_or(&Value::Null)
}

fn reason(library: &Value, name: &str) -> String {
    library["unused"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|note| note["cell"] == name)
        .map(|note| note["reason"].to_string())
        .collect()
}

/// Rise and fall through some cells into 8 fF, from a slew of 50 ps.
fn time(test: &str, library: &str, gates: &[Value]) -> [f64; 2] {
    let design = json!({"version": 1, "stages": gates.iter().map(|gate| json!({"gate": gate})).collect::<Value>(), "load_ff": 8, "input_slew_ps": 50});
    let timed = ule_json(&["time", "-", "--liberty", &written(test, library)], &design);
    ["rise_ps", "fall_ps"].map(|key| number(&timed[key]))
}

#[test]
fn tau_g_and_p_are_those_that_the_library_was_made_from() {
    // In a chain the slew is 16·g·h, and a tenth of it adds to the slope of 10·g.
    let library = read(text());
    assert_close(number(&library["tau_ps"]), 11.6, 1e-5, "τ");
    assert_close(number(&library["technology"]["c0_ff"]), 2.0, 1e-9, "C0");
    let pin = &entry(&library, "nand_4")["pins"][1];
    for (key, made) in [("g", 1.5), ("p", 20.0 / 11.6), ("size", 4.0)] {
        assert_close(number(&pin[key]), made, 1e-5, pin);
    }
    assert!(entry(&library, "buf_2")["pins"][0]["note"].as_str().unwrap().contains("two stages"));
}

#[test]
fn every_way_to_write_a_library_gives_the_same_one() {
    let (plain, styled) = (text(), |style: Style| wrap(style, &cells(style)));
    let overridden = plain
        .replace("index_1 (\"10, 100, 1000\")", "index_1 (\"1, 2, 3\")")
        .replace("values (", "index_1 (\"10, 100, 1000\"); values (");
    let forms = [
        ("ns and pf", styled(Style { ps_per_unit: 1e3, ff_per_unit: 1e3, ..PLAIN })),
        ("pF", styled(Style { ff_per_unit: 1e3, ..PLAIN }).replace("(1, pf)", "(1.000, \"pF\")")),
        ("load first", styled(Style { is_load_first: true, ..PLAIN })),
        ("indices in each table", overridden),
        ("no semicolons", plain.replace(';', "")),
        ("one line", plain.replace(';', "").replace('\n', " ")),
        ("brace below", plain.replace(" {\n", "\n{\n")),
        (
            "continued lines",
            plain
                .replace("\", \"", "\", \\\n \"")
                .replace("values (", "values ( \\ \n")
                .replace("10, 100", "10, \\\n100"),
        ),
        ("CRLF and comments", plain.replace("\n", " /* \" { */ // }\r\n")),
        (
            "define",
            plain
                .replace(
                    "nom_voltage",
                    "define (drive, cell, float);\n voltage_map (vdd!, 1.2);\n nom_voltage",
                )
                .replace("area :", "drive : 2 ; rail : vdd! ; area :"),
        ),
        (
            "quoted names",
            plain
                .replace("(grid)", "(\"grid\")")
                .replace("(A)", "( \"A\" )")
                .replace(": input;", ": \"input\";"),
        ),
        (
            "bare functions",
            plain
                .replace("\"!A\"", "!A")
                .replace("\"!(A&B)\"", "!(A B)")
                .replace("related_pin : \"A\"", "related_pin : A"),
        ),
        (
            "other spellings",
            plain.replacen("\"!A\"", "\"A'\"", 1).replacen("!(A&B)", "(!A)+(!B)", 2),
        ),
        (
            "no sense",
            plain.replace(INVERTING, "timing_type : combinational;").replace(BUFFERING, ""),
        ),
        ("a byte-order mark", format!("\u{feff}{plain}")),
    ];
    let utf16 = plain.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (form, bytes) in forms
        .map(|(form, text)| (form, text.into_bytes()))
        .into_iter()
        .chain([("gzip", crate::common::gzipped(plain.as_bytes())), ("UTF-16", utf16)])
    {
        assert!(bytes != plain.as_bytes() && read(bytes) == read(&plain), "{form}");
    }
}

#[test]
fn slew_and_each_edges_capacitance_are_carried_along() {
    let library = text().replace(
        "capacitance : 6;",
        "capacitance : 6; rise_capacitance : 7; fall_capacitance : 5;",
    );
    let expected = [5.0, 7.0].map(|load_ff| {
        delay_ps(1.0, 1.0, 50.0, load_ff) + delay_ps(2.0, 2.0, slew_ps(1.0, load_ff), 8.0)
    });
    let found = time(
        "edges",
        &library,
        &[json!({"cell": "inv_1", "pin": "A"}), json!({"cell": "nand_2", "pin": "B"})],
    );
    for (found, expected) in found.into_iter().zip(expected) {
        assert_close(found, expected, 1e-9, "delay");
    }
}

#[test]
fn small_tables_negative_delays_conditions_and_odd_arcs_are_timed() {
    let odd = r#"
      lu_table_template (by_load) { variable_1 : total_output_net_capacitance; index_1 ("0, 10"); }
      type (pair) { base_type : array; bit_width : 2; bit_from : 1; bit_to : 0; }
      cell (odd) {
        pin (A, B) { direction : input; capacitance : 1; }
        pin (X) { direction : output; function : "A^B";
          timing () { related_pin : "A B"; when : "B"; cell_rise (by_load) { values ("-20, 0"); } cell_fall (scalar) { values ("-3"); } }
          timing () { related_pin : A; when : "!B"; cell_rise (scalar) { values ("-9"); } }
          timing () { cell_rise (scalar) { values ("1"); } } }
        pin (Y) { direction : output; function : "!(A^B)";
          timing () { related_pin : X; timing_sense : negative_unate; cell_rise (scalar) { values (7); } cell_fall (scalar) { values (5); } } } }
      cell (wide) {
        bus (D) { bus_type : pair; direction : input; capacitance : 1; pin (D[1]) { capacitance : 4; } }
        bus (Q) { bus_type : pair; direction : output; function : "!D";
          timing () { related_pin : D; cell_rise (scalar) { values (11); } cell_fall (scalar) { values (13); } } } }"#;
    let library = wrap(PLAIN, &(cells(PLAIN) + odd))
        .replace("nom_voltage", "slew_derate_from_library : 0.5; nom_voltage");
    assert_eq!(time("odd", &library, &[json!({"cell": "odd", "pin": "A"})]), [-3.0, -3.0]);
    assert_eq!(time("odd", &library, &[json!({"cell": "odd", "pin": "X"})]), [5.0, 7.0]);
    let into_bus = time(
        "odd",
        &library,
        &[json!({"cell": "inv_1"}), json!({"cell": "wide", "pin": "D[1]", "output": "Q[1]"})],
    );
    assert_eq!(into_bus, [11.0, 13.0].map(|table_ps| table_ps + delay_ps(1.0, 1.0, 50.0, 4.0)));
    assert!(reason(&read(&library), "odd").contains("no related_pin"));
}

#[test]
fn families_follow_logic_and_special_cells_are_not_offered() {
    let buffer = |name: &str, p| cell(PLAIN, name, ("A", &["A"], BUFFERING, 0.25, p), 16.0);
    let marked = |cell: String, mark: &str| cell.replace("area", &format!("{mark}; area"));
    let more = [
        cell(PLAIN, "buf_misnamed", INVERTER, 3.0),
        marked(cell(PLAIN, "inv_16", INVERTER, 16.0), "dont_use : true"),
        buffer("sloth", 40.0),
        buffer("dly_16", 5.0),
        marked(buffer("gate_16", 5.0), "clock_gating_integrated_cell : latch_posedge"),
    ];
    let library = read(wrap(PLAIN, &(cells(PLAIN) + &more.concat())));
    assert_eq!(entry(&library, "buf_misnamed")["family"], "inv_1");
    for (name, why) in [
        ("inv_16", "dont_use"),
        ("sloth", "delay cell"),
        ("dly_16", "delay cell"),
        ("gate_16", "clock gate"),
        ("tap", "no output"),
    ] {
        assert!(
            entry(&library, name)["offered"] != true && reason(&library, name).contains(why),
            "{name}"
        );
    }
}

#[test]
fn a_file_with_no_inverter_says_what_stands_in_and_joins_another() {
    let nands = wrap(
        PLAIN,
        &cell(PLAIN, "lonely", ("!(A B)", &["A", "B"], INVERTING, 4.0 / 3.0, 2.0), 1.0),
    );
    assert!(read(&nands)["basis"].as_str().unwrap().contains("no inverter"));
    assert_close(number(&read(&nands)["tau_ps"]), 11.6, 1e-5, "τ");
    let joined =
        ule_json(&["library", &written("nands", nands), &written("others", text())], &Value::Null);
    assert_eq!(entry(&joined, "lonely")["family"], entry(&joined, "nand_8")["family"]);
}

#[test]
fn a_fault_names_its_line() {
    let plain = text();
    let line_of = |mark: &str| 1 + plain[..plain.find(mark).unwrap()].matches('\n').count();
    for (broken, message) in [
        (
            plain.replace("cell (nand_1) {", "cell (nand_1 {"),
            format!("line {}: a bracket is never closed", line_of("(nand_1)")),
        ),
        (
            plain.replace("nom_voltage :", "nom_voltage"),
            format!("line {}: expected : or (", line_of("nom_voltage")),
        ),
        (
            plain[..plain.find("cell (buf_1)").unwrap()].to_owned(),
            "line 1: this library group is never closed".into(),
        ),
        (format!("library (a) {{{}", "g () {".repeat(100)), "nested deeper".into()),
        ("module top;".into(), "not a Liberty library".into()),
    ] {
        let refusal = refusal(&["library", "-"], broken);
        assert!(refusal.contains(&message), "{refusal}");
    }
    assert!(
        reason(&read(library::text().replacen("values (\"", "values (\"1, ", 1)), "inv_1")
            .contains("13 values")
    );
}

#[test]
#[ignore = "needs the data folder"]
fn every_real_library_loads_with_a_plausible_nand2() {
    let mut nands = 0;
    let mut special_cells = 0;
    for file in std::fs::read_dir(data("liberty")).unwrap().map(|file| file.unwrap().path()) {
        let library = read(std::fs::read(&file).unwrap());
        for cell in library["cells"].as_array().unwrap() {
            let name = cell["name"].as_str().unwrap().to_lowercase();
            if name.contains("nand2_") || name.contains("nand2x") {
                // With a P/N ratio of γ, which is at least 1, g = (2 + γ)/(1 + γ).
                assert!((1.0..=1.5).contains(&number(&cell["pins"][0]["g"])), "{cell}");
                nands += 1;
            }
            if ["dly", "dlclk", "icgt", "hb"].iter().any(|mark| name.contains(mark)) {
                assert_eq!(cell["offered"], false, "{cell}");
                special_cells += 1;
            }
        }
    }
    // In sky130, gf180 and ASAP7.
    assert_eq!(nands, 4 + 3 + 6);
    assert_eq!(special_cells, 20 + 18 + 4);
}
