//! Tables that come dressed for a document or by a simulator, as plain rows. Each line keeps its
//! number.

/// The cells of a row of a Markdown or LaTeX table, parted by tabs.
fn undressed(line: &str) -> Option<String> {
    let line = line.trim();
    if line.starts_with('|') || line.contains(" | ") {
        return Some(tabbed(
            line.strip_prefix('|').unwrap_or(line).trim_end_matches('|').split('|'),
        ));
    }
    let (row, _) = line.split_once("\\\\").unwrap_or((line, ""));
    (row.contains('&') && (row != line || row.starts_with(char::is_numeric)))
        .then(|| tabbed(row.split('&')))
}

fn tabbed<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    cells.map(|cell| cell.trim().trim_matches(['*', '$'])).collect::<Vec<_>>().join("\t")
}

/// `FO4` at the start of a row of numbers is the fan-out 4.
fn without_label(line: &str) -> Option<&str> {
    let rest =
        ["FO", "fo", "h="].into_iter().find_map(|label| line.trim_start().strip_prefix(label))?;
    (rest.starts_with(char::is_numeric)
        && !rest.contains(|c: char| c.is_alphabetic() && !"eEfpns".contains(c)))
    .then_some(rest)
}

pub(super) fn plain(text: &str) -> String {
    let text = text
        .replace('\u{feff}', "")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ");
    let plain_line = |line: &str| {
        if line.trim_start().starts_with('\\') && !line.contains('&') {
            return String::new();
        }
        // numpy and gnuplot put the headings in a comment.
        let line = line.strip_prefix("# ").map_or(line, str::trim_start);
        let line = undressed(line).unwrap_or_else(|| line.to_owned());
        without_label(&line).map_or_else(|| line.clone(), str::to_owned)
    };
    text.lines().map(plain_line).collect::<Vec<_>>().join("\n")
}
