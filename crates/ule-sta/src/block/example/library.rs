//! A small NLDM library of our own, for no real process. Its tables come from logical effort, with
//! a term for slew. Every coefficient is made up, to give tables of a likely shape.

const TAU_PS: f64 = 12.0;
const UNIT_FF: f64 = 1.2;
const SLEWS_PS: [f64; 5] = [10.0, 40.0, 120.0, 350.0, 1000.0];
/// For each unit of a cell's size.
const LOADS_FF: [f64; 5] = [0.5, 3.0, 10.0, 30.0, 90.0];

struct Kind {
    name: &'static str,
    inputs: &'static [&'static str],
    function: &'static str,
    sense: &'static str,
    g: f64,
    p: f64,
    /// Its first stage is small, so its inputs grow only as the root of its size.
    has_two_stages: bool,
}

const fn kind(
    name: &'static str,
    inputs: &'static [&'static str],
    function: &'static str,
    sense: &'static str,
    [g, p]: [f64; 2],
) -> Kind {
    Kind { name, inputs, function, sense, g, p, has_two_stages: p >= 3.5 }
}

const KINDS: [Kind; 7] = [
    kind("INV", &["A"], "!A", "negative_unate", [1.0, 1.0]),
    kind("BUF", &["A"], "A", "positive_unate", [1.0, 3.5]),
    kind("NAND2", &["A", "B"], "!(A&B)", "negative_unate", [1.33, 2.0]),
    kind("NOR2", &["A", "B"], "!(A|B)", "negative_unate", [1.67, 2.0]),
    kind("XOR2", &["A", "B"], "A^B", "non_unate", [2.2, 6.0]),
    kind("MUX2", &["A", "B", "S"], "(A&!S)|(B&S)", "non_unate", [1.5, 7.0]),
    kind("DFF", &["CK"], "IQ", "non_unate", [1.0, 11.0]),
];

fn list(values: impl IntoIterator<Item = f64>) -> String {
    format!(
        "\"{}\"",
        values.into_iter().map(|value| format!("{value:.2}")).collect::<Vec<_>>().join(", ")
    )
}

fn table(name: &str, size: f64, value: impl Fn(f64, f64) -> f64) -> String {
    let loads_ff = LOADS_FF.map(|load_ff| load_ff * size);
    let rows = SLEWS_PS.map(|slew_ps| list(loads_ff.map(|load_ff| value(slew_ps, load_ff))));
    format!(
        "        {name} (delay) {{ index_2 ({}); values ({}); }}\n",
        list(loads_ff),
        rows.join(", ")
    )
}

fn arc(kind: &Kind, place: usize, size: f64) -> String {
    let input = kind.inputs[place];
    let sense = if kind.name == "MUX2" && input != "S" { "positive_unate" } else { kind.sense };
    let mut text =
        format!("      timing () {{ related_pin : \"{input}\"; timing_sense : {sense};\n");
    text += if kind.name == "DFF" { "        timing_type : rising_edge;\n" } else { "" };
    let parasitic_ps = TAU_PS
        * (kind.p + 0.3 * place as f64 + if kind.has_two_stages { size.sqrt() - 1.0 } else { 0.0 });
    let felt = if kind.has_two_stages { 0.05 } else { 0.25 };
    for (edge, weakness) in [("rise", 1.1), ("fall", 0.9)] {
        let effort_ps = |load_ff: f64| weakness * TAU_PS * load_ff / (UNIT_FF * size);
        // A slow input costs less, the faster that the output is beside it.
        let lag_ps = |slew_ps: f64, load_ff: f64| {
            0.12 * slew_ps + 0.1 * (slew_ps * effort_ps(load_ff)).sqrt()
        };
        text += &table(&format!("cell_{edge}"), size, |slew_ps, load_ff| {
            0.7 * (parasitic_ps + effort_ps(load_ff)) + lag_ps(slew_ps, load_ff)
        });
        text += &table(&format!("{edge}_transition"), size, |slew_ps, load_ff| {
            (1.2 * (TAU_PS + effort_ps(load_ff))).hypot(felt * slew_ps)
        });
    }
    text + "      }\n"
}

fn cell(kind: &Kind, size: f64) -> String {
    let is_register = kind.name == "DFF";
    let growth = if is_register {
        1.0
    } else if kind.has_two_stages {
        size.sqrt()
    } else {
        size
    };
    let area = 1.0
        + kind.p * 0.4
        + size * if kind.has_two_stages { 0.9 } else { 0.6 * kind.g * kind.inputs.len() as f64 };
    let mut text = format!(
        "  cell ({}_X{size}) {{\n    area : {area:.2};\n    cell_leakage_power : {:.2};\n",
        kind.name,
        0.8 * area
    );
    for input in kind.inputs {
        text += &format!(
            "    pin ({input}) {{ direction : input; capacitance : {:.3}; }}\n",
            UNIT_FF * kind.g * growth
        );
    }
    if is_register {
        text += "    ff (IQ, IQN) { clocked_on : \"CK\"; next_state : \"D\"; }\n    pin (D) { direction : input; capacitance : 1.2;\n";
        for (check, values) in
            [("setup", "\"40, 190\", \"10, 160\""), ("hold", "\"5, -60\", \"40, -25\"")]
        {
            let tables = ["rise", "fall"]
                .map(|edge| format!("{edge}_constraint (check) {{ values ({values}); }}"));
            text += &format!(
                "      timing () {{ related_pin : \"CK\"; timing_type : {check}_rising; {} }}\n",
                tables.join(" ")
            );
        }
        text += "    }\n";
    }
    let output = if is_register { "Q" } else { "Y" };
    text += &format!(
        "    pin ({output}) {{ direction : output; function : \"{}\"; max_capacitance : {};\n",
        kind.function,
        90.0 * size
    );
    text.extend((0..kind.inputs.len()).map(|place| arc(kind, place, size)));
    text + "    }\n  }\n"
}

pub(super) fn liberty() -> String {
    let mut text = format!(
        "/* Made-up cells, for ULE Workbench's example block. */\nlibrary (example) {{\n  delay_model : table_lookup;\n  time_unit : \"1ps\";\n  \
         capacitive_load_unit (1, ff);\n  pulling_resistance_unit : \"1kohm\";\n  leakage_power_unit : \"1nW\";\n  nom_voltage : 1.2;\n  \
         default_max_transition : 600;\n{}  lu_table_template (delay) {{ variable_1 : input_net_transition; variable_2 : total_output_net_capacitance; \
         index_1 ({}); index_2 ({}); }}\n  lu_table_template (check) {{ variable_1 : related_pin_transition; \
         variable_2 : constrained_pin_transition; index_1 (\"10, 600\"); index_2 (\"10, 600\"); }}\n",
        [("slew_lower", 20), ("slew_upper", 80), ("input", 50), ("output", 50)]
            .map(|(name, level)| format!(
                "  {name}_threshold_pct_rise : {level};\n  {name}_threshold_pct_fall : {level};\n"
            ))
            .concat(),
        list(SLEWS_PS),
        list(LOADS_FF)
    );
    for kind in &KINDS {
        let sizes =
            [1.0, 2.0, 4.0, 8.0, 16.0].into_iter().take(if kind.inputs == ["A"] { 5 } else { 3 });
        text.extend(sizes.map(|size| cell(kind, size)));
    }
    text + "}\n"
}
