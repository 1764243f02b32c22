use super::*;

fn column(text: &str, name: &str) -> Vec<(f64, f64)> {
    let columns = read(text).unwrap_or_else(|error| panic!("{text:?}: {error}")).columns;
    let found = columns.iter().find(|column| column.name.contains(name));
    found.unwrap_or_else(|| panic!("{text:?}: {columns:?}")).points.clone()
}

#[test]
fn a_table_reads_the_same_however_it_was_pasted() {
    for text in [
        "1\t10.5\n2\t14\n",
        "\u{feff}h;delay\r\n1;10,5\r\n\r\n2;14\r\n;\r\n",
        "65 nm lab, group 4\n\nh\tINV (ns)\n1\t0,0105\n2\t0,014",
        "h,inv\n1,10.5\n2,14",
        "h, inv\r1, 10.5\r2, 14",
        "\"1\",\"10,5\"\n\"2\",\"14\"",
        "  1   10,5 ps \n  2   14 ps",
        "fan-out\tdelay [s]\n1\t1.05E-11\n2\t1.4E-11",
        "\th\td\t\n\t1\t10,500\t\n\t2\t14,000\t",
        "Delays in ns, with an input slew of 20 ps\nh;d\n1;0,0105\n2;0,014",
        "Input slew (ns): 0.1\nh;d\n1;10.5\n2;14",
        "2026-12-19\nh,d\n1,10.5\n2,14",
        "12/19/2026 10:15\nh d\n1 10.5\n2 14",
        "h tpd_ns\n1 0.0105\n2 0.014",
        "h;d (Nanoseconds)\n1;0.0105\n2;0.014",
        "h;d\n1;10.5p\n2;0.014n",
        "run;fanout;load (fF);d\n7;1;2;10.5\n8;2;4;14",
        "h d\n- ns\n1 0.0105\n2 0.014",
    ] {
        assert_eq!(column(text, ""), [(1.0, 10.5), (2.0, 14.0)], "{text:?}");
    }
}

#[test]
fn the_inverter_keeps_its_name_its_column_and_its_unit() {
    for text in [
        "Input slew 0,1 ns\nh;INV;NAND2\n1;10,5;14,5\n2;15,5;21,5",
        "h;NAND2;INV\n;ps;ps\n1;14,5;10,5\n2;21,5;15,5",
        "h;NAND2;INV\n;ps;ns\n1;14,5;0,0105\n2;21,5;0,0155",
        "fan out  NAND2  INV\n1 14.5 10.5\n2 21.5 15.5",
        "electrical effort  2-input NAND  unit INV\n1 14.5 10.5\n2 21.5 15.5",
        "NAND2 INV\n1 14.5 10.5\n2 21.5 15.5",
        "h INV NAND2\n1 10.5 14.5\n4      35.5\n2 15.5 21.5",
        "h;INV (nsec);NAND2 (nsec)\n1;0,0105;0,0145\n2;0,0155;0,0215",
        "h;NAND2 (ns);INV\n1;0,0145;0,0105\n2;0,0215;0,0155",
        "h;INV (μs)\n1;0,0000105\n2;0,0000155",
        "h;INV\n1;1,05E-11\n2;1,55E-11",
        "h;lab's INV;NAND2\n1;10,5;14,5\n2;15,5;21,5",
        "h;INV (0.1 ns in);NAND2\n1;10,5;14,5\n2;15,5;21,5",
        "\tNAND2\tINV\nh\tdelay (ps)\tdelay (ps)\n1\t14.5\t10.5\n2\t21.5\t15.5",
        "# h INV NAND2\n1 10.5 14.5\n2 15.5 21.5",
        "| h | **INV** | NAND2 |\n|---|---|---|\n| 1 | 10.5 | 14.5 |\n| 2 | 15.5 | 21.5 |",
        "\\begin{tabular}{ccc}\n$h$ & INV & NAND2 \\\\ \\hline\n1 & 10.5 & 14.5 \\\\\n2 & 15.5 & 21.5\n\\end{tabular}",
        "Load\tINV\tNAND2\nFO1\t10.5\t14.5\nFO2\t15.5\t21.5",
        "Index   h      INV\n-----\n0\t1.0e+00\t1.05e-11\t\n1\t2.0e+00\t1.55e-11\t",
        ".TITLE 'fo'\n h  INV  temper  alter#\n 1.0  1.05e-11  25.0  1\n 2.0  1.55e-11  25.0  1",
        "19.12.2026\nh;INV;NAND2\n1;10,5;14,5\n2;15,5;21,5",
        "19.12.2026;;\nh;INV;NAND2\n1;10,5;14,5\n2;15,5;21,5",
    ] {
        assert_eq!(column(text, "INV"), [(1.0, 10.5), (2.0, 15.5)], "{text:?}");
    }
}

#[test]
fn a_fault_names_its_row_or_its_cause() {
    for (text, message) in [
        ("h\td\n1\t2\n2\tslow", "row 3"),
        ("h\td\n1\tslow\n2\t3\n3\t4", "row 2"),
        ("h;d\n1;2\n2;3\nmean;2.5", "row 4: it does not start with a fan-out"),
        ("h,d\n1,10,5", "decimal commas"),
        ("1\n2", "column"),
        ("x", "no row"),
        ("h;INV (x10^-11 s)\n1;1.05\n2;1.55", "power of ten"),
        ("h;INV (fs)\n1;10,500\n2;15,500", "commas are decimal"),
        ("h;INV\n1;1e13\n2;2e13", "no gate takes"),
        ("h;INV (s)\n1;10,5\n2;15,5", "read in s, from its heading"),
        ("h;INV\n1;0.0105\n2;0.0155", "too fast for ps"),
        ("h INV NAND2\n1 10.5 14.5\n2 1021.5", "row 3: it has 2 values where others have 3"),
        ("h big INV big NAND2\n1 10.5 14.5\n2 15.5 21.5", "5 headings for 3 columns"),
        ("load (fF);INV\n1;10.5\n2;15.5", "must be the fan-out"),
        ("h;INV (FO4)\n1;0.4\n2;0.6", "unit of time"),
    ] {
        let error = read(text)
            .map(|pasted| format!("{pasted:?}"))
            .unwrap_or_else(|error| error.to_string());
        assert!(error.contains(message), "{text:?}: {error}");
    }
}

#[test]
fn a_typographic_minus_reads_as_a_hyphen_does() {
    let [typographic, hyphen] =
        ["1,−6\n2,14", "1,-6\n2,14"].map(|text| read(text).unwrap().columns[0].points.clone());
    assert_eq!((typographic[0].1, typographic), (-6.0, hyphen));
}
