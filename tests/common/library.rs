//! A small Liberty library of our own, whose delays are straight lines that a test can work out.
//!
//! In ps and fF, a cell of size x has Cin = 2·g·x, delay = 10·(p + load/(2·x)) + slew/10, and slew
//! = 8·load/x.

pub const SLEWS: [f64; 3] = [10.0, 100.0, 1000.0];
pub const LOADS: [f64; 4] = [1.0, 4.0, 16.0, 256.0];

pub fn delay_ps(p: f64, size: f64, slew_ps: f64, load_ff: f64) -> f64 {
    10.0 * (p + load_ff / (2.0 * size)) + slew_ps / 10.0
}

pub fn slew_ps(size: f64, load_ff: f64) -> f64 {
    8.0 * load_ff / size
}

/// The units that the file is in, and the order of its tables' axes.
#[derive(Clone, Copy)]
pub struct Style {
    pub ps_per_unit: f64,
    pub ff_per_unit: f64,
    pub is_load_first: bool,
}

pub const PLAIN: Style = Style { ps_per_unit: 1.0, ff_per_unit: 1.0, is_load_first: false };

fn list(values: impl IntoIterator<Item = f64>, unit: f64) -> String {
    format!(
        "\"{}\"",
        values.into_iter().map(|value| (value / unit).to_string()).collect::<Vec<_>>().join(", ")
    )
}

fn timing(style: Style, pin: &str, sense: &str, p: f64, size: f64) -> String {
    let table = |kind: &str, value: &dyn Fn(f64, f64) -> f64| {
        let rows: Vec<_> = match style.is_load_first {
            true => LOADS
                .map(|load| list(SLEWS.map(|slew| value(slew, load)), style.ps_per_unit))
                .into(),
            false => SLEWS
                .map(|slew| list(LOADS.map(|load| value(slew, load)), style.ps_per_unit))
                .into(),
        };
        format!("        {kind} (grid) {{\n          values ({});\n        }}\n", rows.join(", "))
    };
    let delays = ["cell_rise", "cell_fall"]
        .map(|kind| table(kind, &|slew, load| delay_ps(p, size, slew, load)))
        .concat();
    let slews = ["rise_transition", "fall_transition"]
        .map(|kind| table(kind, &|_, load| slew_ps(size, load)))
        .concat();
    format!(
        "      timing () {{\n        related_pin : \"{pin}\";\n        {sense}\n{delays}{slews}      }}\n"
    )
}

pub const INVERTING: &str = "timing_sense : negative_unate;";
pub const BUFFERING: &str = "timing_sense : positive_unate;";

/// `kind` is the function, the inputs, the sense, g and p.
pub fn cell(
    style: Style,
    name: &str,
    (function, inputs, sense, g, p): (&str, &[&str], &str, f64, f64),
    size: f64,
) -> String {
    let pin = |pin: &&str| {
        format!(
            "    pin ({pin}) {{\n      direction : input;\n      capacitance : {};\n    }}\n",
            2.0 * g * size / style.ff_per_unit
        )
    };
    let (pins, arcs): (String, String) =
        inputs.iter().map(|input| (pin(input), timing(style, input, sense, p, size))).unzip();
    format!(
        "  cell ({name}) {{\n    area : {size};\n{pins}    pin (Y) {{\n      direction : output;\n      function : \"{function}\";\n{arcs}    }}\n  }}\n"
    )
}

pub fn wrap(style: Style, cells: &str) -> String {
    let mut axes = [
        ("input_net_transition", list(SLEWS, style.ps_per_unit)),
        ("total_output_net_capacitance", list(LOADS, style.ff_per_unit)),
    ];
    axes.rotate_left(usize::from(style.is_load_first));
    let thresholds = [
        "lower_threshold_pct_rise : 20",
        "lower_threshold_pct_fall : 20",
        "upper_threshold_pct_rise : 80",
        "upper_threshold_pct_fall : 80",
    ];
    format!(
        "library (ours) {{\n  delay_model : table_lookup;\n  time_unit : \"1{}\";\n  capacitive_load_unit (1, {});\n  nom_voltage : 1.2;\n{}{}\
         \x20 lu_table_template (grid) {{\n    variable_1 : {};\n    variable_2 : {};\n    index_1 ({});\n    index_2 ({});\n  }}\n{cells}}}\n",
        if style.ps_per_unit == 1.0 { "ps" } else { "ns" },
        if style.ff_per_unit == 1.0 { "ff" } else { "pf" },
        thresholds.map(|threshold| format!("  slew_{threshold};\n")).concat(),
        [
            "input_threshold_pct_rise",
            "input_threshold_pct_fall",
            "output_threshold_pct_rise",
            "output_threshold_pct_fall"
        ]
        .map(|key| format!("  {key} : 50;\n"))
        .concat(),
        axes[0].0,
        axes[1].0,
        axes[0].1,
        axes[1].1,
    )
}

/// Inverters, NANDs and buffers of sizes 1, 2, 4 and 8, an XOR, a flip-flop and a tap.
pub fn cells(style: Style) -> String {
    let kinds = [
        ("inv", ("!A", &["A"][..], INVERTING, 1.0, 1.0)),
        ("nand", ("!(A&B)", &["A", "B"], INVERTING, 1.5, 2.0)),
        ("buf", ("A", &["A"], BUFFERING, 0.25, 5.0)),
    ];
    let sized: String = kinds
        .iter()
        .flat_map(|&(name, kind)| {
            [1.0, 2.0, 4.0, 8.0].map(|size| cell(style, &format!("{name}_{size}"), kind, size))
        })
        .collect();
    let xor =
        cell(style, "xor_1", ("A^B", &["A", "B"], "timing_sense : non_unate;", 3.0, 4.0), 1.0);
    let storage = format!(
        "area : 1;\n    ff (IQ, IQN) {{ clocked_on : \"CK\"; next_state : \"D\"; }}\n    pin (D) {{ direction : input; capacitance : {}; }}",
        3.0 / style.ff_per_unit
    );
    let flip_flop =
        cell(style, "dff_1", ("IQ", &["CK"], "timing_type : rising_edge;", 1.0, 10.0), 1.0)
            .replace("area : 1;", &storage);
    sized + &xor + &flip_flop + "  cell (tap) {\n    area : 1;\n  }\n"
}

pub fn text() -> String {
    wrap(PLAIN, &cells(PLAIN))
}

/// Writes a library into a test's own folder, and gives its path.
pub fn written(test: &str, content: impl AsRef<[u8]>) -> String {
    let path = format!("{}/cells.lib", super::scratch(test));
    std::fs::write(&path, content).unwrap();
    path
}
