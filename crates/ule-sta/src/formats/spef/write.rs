//! Writes SPEF, in fF and Ω. Names come escaped and values come printed, since a path's have fixed
//! decimals and a block's may be `least:usual:most`.

use std::fmt::Write;

/// Two pins cannot be one node, so 1 mΩ joins them. Behind it, 1 pF is delayed by 0.001 ps.
const LEAST_KOHM: f64 = 1e-6;

/// A resistor's value, which is never zero.
pub(crate) fn ohms(kohm: f64) -> f64 {
    1000.0 * kohm.max(LEAST_KOHM)
}

/// `edition` is the year of IEEE 1481 that the file names.
pub(crate) fn header(edition: u16, design: &str) -> String {
    format!(
        "*SPEF \"IEEE 1481-{edition}\"\n*DESIGN \"{}\"\n*DATE \"\"\n*VENDOR \"\"\n\
         *PROGRAM \"ULE Workbench\"\n*VERSION \"1\"\n*DESIGN_FLOW \"PIN_CAP NONE\"\n\
         *DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n\
         *T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*L_UNIT 1 HENRY\n",
        design.replace(['"', '\\'], "_")
    )
}

/// A pin or a port on a net.
pub(crate) struct Connection {
    pub name: String,
    pub is_port: bool,
    pub is_driver: bool,
}

#[derive(Default)]
pub(crate) struct Net {
    pub connections: Vec<Connection>,
    /// A node and a value.
    pub capacitors: Vec<[String; 2]>,
    /// Two nodes and a value.
    pub resistors: Vec<[String; 3]>,
}

impl Net {
    pub fn write(&self, text: &mut String, name: &str, total_ff: &str) {
        _ = writeln!(text, "\n*D_NET {name} {total_ff}\n*CONN");
        for Connection { name, is_port, is_driver } in &self.connections {
            let kind = if *is_port { 'P' } else { 'I' };
            // An input port drives its net, and so does a cell's output.
            let direction = if is_driver == is_port { 'I' } else { 'O' };
            _ = writeln!(text, "*{kind} {name} {direction}");
        }
        write_section(text, "*CAP", &self.capacitors);
        write_section(text, "*RES", &self.resistors);
        *text += "*END\n";
    }
}

fn write_section<const WORDS: usize>(text: &mut String, keyword: &str, rows: &[[String; WORDS]]) {
    if !rows.is_empty() {
        _ = writeln!(text, "{keyword}");
    }
    for (index, row) in rows.iter().enumerate() {
        _ = writeln!(text, "{} {}", index + 1, row.join(" "));
    }
}
