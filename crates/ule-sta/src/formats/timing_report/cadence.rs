//! The reports of Genus, Innovus and Tempus. Their tables are boxed with `|`, or are columns under
//! a `#` heading.

use super::path::{Line, Point, Printed, ReportedPath, after, count, placed_words};
use ule_core::model::Edge;

/// `Path 1: MET …`
fn opens_path(line: &str) -> bool {
    let number = after(line, "Path ").and_then(|mut words| words.next()?.strip_suffix(':'));
    number.is_some_and(|number| number.parse::<usize>().is_ok())
}

pub(super) fn is_cadence(lines: &[Line]) -> bool {
    let has = |mark: &str| lines.iter().any(|(_, line)| line.contains(mark));
    lines.iter().any(|(_, line)| opens_path(line))
        && (has("Beginpoint:") || has("Timing Point") || has("Startpoint: ("))
}

pub(super) fn read(lines: &[Line]) -> Vec<ReportedPath> {
    let parts = lines.chunk_by(|_, (_, next)| !opens_path(next));
    parts.filter(|part| opens_path(part[0].1)).map(read_path).collect()
}

fn read_path(lines: &[Line]) -> ReportedPath {
    let (line, title) = lines[0];
    let mut path = ReportedPath {
        line,
        is_hold: ["Hold", "Early", "Removal"]
            .iter()
            .any(|word| title.split_whitespace().any(|other| other == *word)),
        is_violated: title.contains("VIOLATED"),
        ..ReportedPath::default()
    };
    for (_, line) in lines {
        read_summary(&mut path, line);
    }
    let mut tables = if lines.iter().any(|(_, line)| is_boxed(line)) {
        boxed_tables(lines)
    } else {
        column_tables(lines)
    };
    let data =
        tables.iter().position(|table| !table.is_other_end).map(|index| tables.remove(index));
    if let Some(table) = data {
        path.time_unit_ps = table.unit(&[("(ps)", 1.0), ("(ns)", 1e3)]);
        path.load_unit_ff = table.unit(&[("(ff)", 1.0), ("(pf)", 1e3)]);
        path.points = table.points(&path.end);
        path.is_whole = table.is_closed;
    }
    path.capture = tables.iter().flat_map(|table| table.points("")).collect();
    path
}

fn read_summary(path: &mut ReportedPath, line: &str) {
    // Genus puts the edge first: `Startpoint: (R) a`.
    let name =
        |label: &str| after(line, label)?.find(|word| !word.starts_with('(')).map(str::to_owned);
    let number = |label: &str| {
        after(line.trim_start_matches([' ', '=', '+', '-']), label)?.find_map(Printed::parse)
    };
    if let Some(start) = name("Startpoint:").or(name("Beginpoint:")) {
        path.start = start;
    } else if let Some(end) = name("Endpoint:") {
        path.end = end;
    } else if let Some(slack) = number("Slack") {
        path.slack = Some(slack.value);
    } else if let Some(borrowed) = number("Time Borrowed") {
        path.borrowed = Some(borrowed.value);
    }
}

#[derive(Default)]
struct Table {
    /// In lower case.
    headings: Vec<String>,
    /// The line under them.
    units: String,
    /// Each row's line and its cells.
    rows: Vec<(usize, Vec<String>)>,
    is_other_end: bool,
    is_closed: bool,
}

fn is_boxed(line: &str) -> bool {
    line.trim_start().starts_with("+--")
}

fn boxed_tables(lines: &[Line]) -> Vec<Table> {
    let mut tables = Vec::<Table>::new();
    let mut is_other_end = false;
    let mut is_in_heading = false;
    for &(number, line) in lines {
        let line = line.trim();
        is_other_end = (is_other_end || line.starts_with("Other End Path"))
            && !line.starts_with("Timing Path");
        let Some(table) = tables.last_mut().filter(|table| !table.is_closed) else {
            is_in_heading = true;
            if is_boxed(line) {
                tables.push(Table { is_other_end, ..Table::default() });
            }
            continue;
        };
        let cells: Vec<_> = line.split('|').skip(1).map(|cell| cell.trim().to_owned()).collect();
        if is_boxed(line) {
            table.is_closed = true;
        } else if line.starts_with("|--") {
            is_in_heading = false;
        } else if table.headings.is_empty() {
            table.headings = cells.iter().map(|cell| cell.to_ascii_lowercase()).collect();
        } else if is_in_heading {
            table.units += &line.to_ascii_lowercase();
        } else if cells.len() == table.headings.len() {
            table.add_boxed_row(number, cells);
        }
    }
    tables
}

fn column_tables(lines: &[Line]) -> Vec<Table> {
    let mut tables = Vec::<Table>::new();
    let mut ends = Vec::new();
    let mut is_other_end = false;
    // A name that is too long for its column has a line to itself.
    let mut long_name = None;
    for &(number, line) in lines {
        is_other_end =
            (is_other_end || line.contains("Other End Path")) && !line.contains("Timing Path");
        let is_comment = line.trim_start().starts_with('#');
        let words: Vec<_> =
            placed_words(line).filter(|(word, _)| *word != "#" && *word != "Timing").collect();
        match tables.last_mut().filter(|table| !table.is_closed) {
            _ if is_comment && words.iter().any(|(word, _)| *word == "Arrival") => {
                ends = words.iter().map(|(_, end)| *end).collect();
                let headings = words.iter().map(|(word, _)| word.to_ascii_lowercase()).collect();
                tables.push(Table { headings, is_other_end, ..Table::default() });
            }
            None => {}
            Some(table) if is_comment && table.rows.is_empty() => {
                table.units += &line.to_ascii_lowercase()
            }
            Some(table) if is_comment => table.is_closed = true,
            Some(_) if words.len() == 1 => long_name = Some(words[0]),
            Some(table) => {
                let words: Vec<_> = long_name.take().into_iter().chain(words).collect();
                table.rows.push((number, in_columns(&words, &ends)));
            }
        }
    }
    tables
}

/// A full row has a word for each column. In any other, a word belongs to the heading that ends
/// nearest to it.
fn in_columns(words: &[(&str, usize)], ends: &[usize]) -> Vec<String> {
    let mut cells = vec![String::new(); ends.len()];
    for (index, &(word, end)) in words.iter().enumerate() {
        let nearest = (1..ends.len()).min_by_key(|&column| ends[column].abs_diff(end)).unwrap_or(0);
        let column = if words.len() == ends.len() || index == 0 { index } else { nearest };
        cells[column] += word;
    }
    cells
}

fn edge_of(mark: &str) -> Option<Edge> {
    match mark {
        "^" | "R" => Some(Edge::Rise),
        "v" | "F" => Some(Edge::Fall),
        _ => None,
    }
}

/// One end of an arc, such as `A ^`.
fn arc_end(text: &str) -> (&str, Option<Edge>) {
    let mut words = text.split_whitespace();
    (words.next().unwrap_or_default(), words.next().and_then(edge_of))
}

impl Table {
    fn unit(&self, known: &[(&str, f64)]) -> Option<f64> {
        known.iter().find(|(symbol, _)| self.units.contains(symbol)).map(|(_, scale)| *scale)
    }

    /// The cell under the first of these headings that the table has. Empty for a dash.
    fn cell<'a>(&self, row: &'a [String], headings: &[&str]) -> &'a str {
        let column = headings
            .iter()
            .find_map(|heading| self.headings.iter().position(|known| known == heading));
        column.map(|column| row[column].as_str()).filter(|cell| *cell != "-").unwrap_or_default()
    }

    /// A row with no numbers carries on the names of the one before.
    fn add_boxed_row(&mut self, line: usize, cells: Vec<String>) {
        let has_figures = ["arrival", "load", "fanout"]
            .iter()
            .any(|heading| !self.cell(&cells, &[heading]).is_empty());
        match self
            .rows
            .last_mut()
            .filter(|_| !has_figures && !cells.iter().any(|cell| cell == "(net)"))
        {
            Some((_, before)) => {
                for ((cell, more), heading) in before.iter_mut().zip(&cells).zip(&self.headings) {
                    if heading == "arc"
                        && (cell.ends_with(['^', '>'])
                            || cell.ends_with(" v")
                            || edge_of(more).is_some())
                    {
                        cell.push(' ');
                    }
                    *cell += more;
                }
            }
            None => self.rows.push((line, cells)),
        }
    }

    /// `end` is the endpoint, which the last row may not name in full.
    fn points(&self, end: &str) -> Vec<Point> {
        let mut points = Vec::<Point>::new();
        for (index, (line, row)) in self.rows.iter().enumerate() {
            let number = |headings: &[&str]| Printed::parse(self.cell(row, headings));
            let load = number(&["load"]);
            let fanout = number(&["fanout"]).and_then(count);
            let cell = self.cell(row, &["cell"]);
            let net = self.cell(row, &["net"]);
            if cell == "(net)" {
                let name = if net.is_empty() { &row[0] } else { net };
                if let Some(driver) = points.last_mut() {
                    driver.add_net(name, load, fanout);
                }
            } else if let Some(time) = number(&["arrival"]) {
                let mut point = Point {
                    line: *line,
                    cell: cell.to_owned(),
                    time,
                    delay: number(&["delay"]).map(|delay| delay.value),
                    slew: number(&["slew", "trans"]).map(|slew| slew.value),
                    load,
                    fanout,
                    net: (!net.is_empty()).then(|| net.to_owned()),
                    ..Point::default()
                };
                self.name_point(&mut point, row, (index + 1 == self.rows.len()).then_some(end));
                points.push(point);
            }
        }
        fill_in_pins(&mut points);
        points
    }

    /// Gives a point its name, its arc and its edge. The last row has `end`.
    fn name_point(&self, point: &mut Point, row: &[String], end: Option<&str>) {
        let arc = self.cell(row, &["arc"]);
        let (from, to) = arc.split_once("->").unwrap_or(("", arc));
        let (pin, edge) = arc_end(to);
        point.entered_by = Some(arc_end(from).0.to_owned()).filter(|pin| !pin.is_empty());
        point.edge = edge.or(edge_of(self.cell(row, &["edge"])));
        let whole_name = self.cell(row, &["point", "pin", "hpin"]).trim_end_matches("->").trim();
        // Beside a Timing Point, that column is headed "Instance Location".
        let instance =
            if self.cell(row, &["point"]).is_empty() { self.cell(row, &["instance"]) } else { "" };
        let is_port = instance.is_empty() && !whole_name.contains('/');
        point.name = match end {
            Some(end) if whole_name.is_empty() && pin.is_empty() => end.to_owned(),
            _ if is_port => if whole_name.is_empty() { pin } else { whole_name }.to_owned(),
            _ if whole_name.contains('/') => whole_name.to_owned(),
            _ => format!("{instance}/{}", if whole_name.is_empty() { pin } else { whole_name }),
        };
        if is_port {
            point.cell = if end.is_some() { "out" } else { "in" }.to_owned();
        } else if point.cell.starts_with('(') {
            point.cell.clear();
        }
    }
}

/// The row of a cell's input may lack its pin, its edge or its cell. Its neighbours have them.
fn fill_in_pins(points: &mut [Point]) {
    for index in 0..points.len() {
        let edge_before = index.checked_sub(1).and_then(|before| points[before].edge);
        let output = points.get(index + 1).filter(|next| next.is_beside(&points[index])).cloned();
        let point = &mut points[index];
        if point.entered_by.is_none() && point.edge.is_none() {
            point.edge = edge_before;
        }
        let Some(output) = output else { continue };
        if point.pin().is_empty() {
            point.name += output.entered_by.as_deref().unwrap_or_default();
        }
        if point.cell.is_empty() {
            point.cell = output.cell;
        }
    }
}
