//! Delays against fan-out, as pasted from a spreadsheet: a column of fan-outs, then a column for each gate.

use super::quantity::{self, Quantity};
use super::text::shortened;
use super::units::Units;
use crate::error::{Error, Result};

pub(crate) const MAX_CHARS: usize = 50_000;
const MAX_COLUMNS: usize = 12;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Column {
    pub name: String,
    /// Fan-out, and delay in ps.
    pub points: Vec<(f64, f64)>,
}

/// The first separator that the rows of numbers have. A comma that a space does not follow may be a decimal one.
fn separator(rows: &[&str]) -> Option<char> {
    let in_all = |c: char| rows.iter().all(|row| row.contains(c));
    let has_bare_space = |row: &&str| {
        row.trim().replace(", ", ",").split(' ').skip(1).any(|word| word.starts_with(|c: char| c.is_ascii_digit()))
    };
    ['\t', ';']
        .into_iter()
        .find(|&c| rows.iter().any(|row| row.trim().contains(c)))
        .or((in_all(',') && !rows.iter().any(has_bare_space)).then_some(','))
}

fn cells(line: &str, separator: Option<char>) -> Vec<String> {
    let mut cells = vec![String::new()];
    let mut is_quoted = false;
    for c in line.chars() {
        match c {
            '"' => is_quoted = !is_quoted,
            _ if !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator) => {
                cells.push(String::new())
            }
            _ => cells.last_mut().into_iter().for_each(|cell| cell.push(c)),
        }
    }
    let mut joined: Vec<String> = Vec::new();
    for cell in cells.iter().map(|cell| cell.trim()).filter(|cell| separator.is_some() || !cell.is_empty()) {
        match joined.last_mut() {
            Some(last) if separator.is_none() && unit_in(cell).is_some_and(|unit| cell.len() <= unit.len() + 2) => {
                *last += &format!(" {cell}")
            }
            _ => joined.push(cell.into()),
        }
    }
    joined
}

/// The unit of time that a heading names.
fn unit_in(heading: &str) -> Option<&str> {
    heading
        .split(|c: char| !c.is_alphabetic())
        .rfind(|word| ["fs", "ps", "ns", "us", "µs", "s"].contains(&word.to_ascii_lowercase().as_str()))
}

fn is_numbers(line: &str) -> bool {
    let start = line.trim_start_matches([' ', '\t', ';', ',', '"', '\u{feff}']);
    let rest = start.trim_start_matches(|c: char| c.is_ascii_digit() || ".,+-\"".contains(c));
    // A title such as "65 nm lab" starts with a number too, but has no second one.
    rest.len() < start.len()
        && !rest.trim_start_matches([' ', '\t', ';']).starts_with(|c: char| c.is_alphabetic() && !"eE".contains(c))
}

pub(crate) fn read(text: &str, units: &Units) -> Result<Vec<Column>> {
    if text.len() > MAX_CHARS {
        return Err(Error::new("the table is longer than the limit of 50,000 characters"));
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<_> = text.lines().enumerate().filter(|(_, line)| line.contains(char::is_alphanumeric)).collect();
    let first = lines
        .iter()
        .position(|(_, line)| is_numbers(line))
        .ok_or_else(|| Error::new("no row starts with a number; put the fan-out in the first column"))?;
    let separator = separator(&lines[first..].iter().map(|(_, line)| *line).collect::<Vec<_>>());
    let rows: Vec<_> = lines[first..]
        .iter()
        .map(|(index, line)| (index + 1, cells(line.trim_start_matches('\u{feff}'), separator)))
        .collect();
    let used = |row: &[String]| row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let (skipped, width) = (
        rows[0].1.iter().take_while(|cell| cell.is_empty()).count(),
        rows.iter().map(|(_, row)| used(row)).max().unwrap_or(0),
    );
    if !(2..=MAX_COLUMNS).contains(&width.saturating_sub(skipped)) {
        return Err(Error::new(format!("give a column of fan-outs and 1 to {} columns of delays", MAX_COLUMNS - 1)));
    }
    let headings = first.checked_sub(1).map(|above| cells(lines[above].1, separator)).unwrap_or_default();
    if separator == Some(',') && used(&headings) > 1 && width > used(&headings) {
        return Err(Error::new(
            "the rows have more commas than the headings; with decimal commas, part the columns with tabs or semicolons",
        ));
    }
    // With no point anywhere in the table, the comma in 12,345 is a decimal one.
    let has_decimal_commas =
        separator != Some(',') && !rows.iter().flat_map(|(_, row)| row).any(|cell| cell.contains('.'));
    let value = |cell: &str, quantity| {
        quantity::parse(
            &if has_decimal_commas { cell.replacen(',', ".", 1) } else { cell.into() },
            quantity,
            &units.absolute(),
        )
    };
    let column = |column: usize| {
        let heading = headings.get(column).filter(|_| used(&headings) >= width).cloned().unwrap_or_default();
        let unit = unit_in(&heading)
            .or_else(|| lines[..first].iter().rev().find_map(|(_, line)| unit_in(line).filter(|unit| unit.len() > 1)));
        let point = |(line, row): &(usize, Vec<String>)| {
            let cell = row.get(column).filter(|cell| !cell.is_empty())?;
            let delay =
                if unit_in(cell).is_some() { cell.clone() } else { format!("{cell} {}", unit.unwrap_or_default()) };
            let point =
                value(&row[skipped], Quantity::Ratio).and_then(|fanout| Ok((fanout, value(&delay, Quantity::Time)?)));
            Some(point.map_err(|e| e.within(format!("row {line}"))))
        };
        let name =
            if heading.is_empty() { format!("column {}", column - skipped + 1) } else { shortened(&heading, 30) };
        Ok(Column { name, points: rows.iter().filter_map(point).collect::<Result<_>>()? })
    };
    (skipped + 1..width).map(column).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(text: &str) -> Result<Vec<(f64, f64)>> {
        Ok(read(text, &Units::natural(&crate::model::Technology::textbook()))?.remove(0).points)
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
        ] {
            assert_eq!(points(text), Ok(vec![(1.0, 10.5), (2.0, 14.0)]), "{text:?}");
        }
    }

    #[test]
    fn a_fault_names_its_row_or_its_cause() {
        for (text, message) in
            [("h\td\n1\t2\n2\tslow", "row 3"), ("h,d\n1,10,5", "decimal commas"), ("1\n2", "column"), ("x", "no row")]
        {
            assert!(points(text).unwrap_err().to_string().contains(message), "{text:?}");
        }
    }
}
