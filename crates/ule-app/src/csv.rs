//! Tables as CSV files for a spreadsheet.

use ule_core::formats::rich::plain;
use ule_core::formats::{Cell, Table};

/// With every digit of each number, and a byte-order mark so that Excel reads µ and τ.
pub fn to_csv(table: &Table) -> String {
    let columns: Vec<_> = (0..table.headings.len())
        .filter(|&i| table.rows.iter().all(|row| row[i].is_data()))
        .collect();
    let mut writer = ::csv::WriterBuilder::new()
        .terminator(::csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    let headings = columns.iter().map(|&i| as_text(&plain(&table.headings[i]))).collect::<Vec<_>>();
    let rows = table.rows.iter().map(|row| columns.iter().map(|&i| field(&row[i])).collect());
    // Writing rows of one length to memory cannot fail.
    std::iter::once(headings).chain(rows).try_for_each(|record| writer.write_record(record)).ok();
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

fn field(cell: &Cell) -> String {
    match cell {
        Cell::Figure(value) | Cell::Value(value) | Cell::Effort(value) => format!("{value:?}"),
        other => as_text(&other.shown()),
    }
}

/// Guards against CSV injection.
/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
/// Where the list separator is a semicolon, a cell also starts after each of those.
fn as_text(text: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    text.split(';').map(guarded).collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_and_numbers_stay_numbers() {
        let row = |name: &str| {
            vec![Cell::text(name), Cell::Figure(-0.123456789), Cell::Button("Apply".into(), 0)]
        };
        let table = Table::new("", ["gate", "h_{w}", ""])
            .with_rows(["=1+1", " @a", "a,\"b\"\nc;=2"].map(row));
        let expected = "\u{feff}gate,h_w\r\n'=1+1,-0.123456789\r\n' @a,-0.123456789\r\n\"a,\"\"b\"\" c;'=2\",-0.123456789\r\n";
        assert_eq!(to_csv(&table), expected);
    }
}
