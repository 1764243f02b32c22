//! Units of time, as people write them in headings and titles.

/// A unit's symbol, and the picoseconds in it.
pub(super) type Unit = (&'static str, f64);

pub(super) const PICOSECONDS: Unit = ("ps", 1.0);
pub(super) const SECONDS: Unit = ("s", 1e12);
const PREFIXES: [(&[&str], Unit); 6] = [
    (&["f", "femto"], ("fs", 1e-3)),
    (&["p", "pico", "piko"], PICOSECONDS),
    (&["n", "nano"], ("ns", 1e3)),
    (&["u", "µ", "μ", "micro", "mikro"], ("µs", 1e6)),
    (&["m", "milli"], ("ms", 1e9)),
    (&[""], SECONDS),
];
const ENDINGS: [&str; 6] = ["s", "sec", "secs", "second", "seconds", "sekunden"];
/// Other times that a title may speak of.
const OTHER_TIMES: [&str; 8] =
    ["slew", "ramp", "transition", "period", "step", "pulse", "edge", "input"];
/// Units that show a column to hold something else.
const OTHER_UNITS: [&str; 15] =
    ["af", "ff", "pf", "v", "mv", "nm", "um", "µm", "μm", "fj", "pj", "uw", "mw", "ohm", "%"];

fn unbracketed(word: &str) -> String {
    word.trim_matches([' ', '(', ')', '[', ']', '.']).to_lowercase()
}

/// A word that is a unit and nothing else: `ns`, `(nsec)`, `[picoseconds]`.
pub(super) fn unit(word: &str) -> Option<Unit> {
    let word = unbracketed(word);
    let prefix = ENDINGS.iter().rev().filter_map(|ending| word.strip_suffix(ending));
    prefix
        .into_iter()
        .find_map(|prefix| PREFIXES.iter().find(|(spellings, _)| spellings.contains(&prefix)))
        .map(|(_, unit)| *unit)
}

pub(super) fn is_unit(word: &str) -> bool {
    unit(word).is_some()
}

/// The unit that some text gives the delays. One that follows a number is that number's, and the
/// `s` of `lab's` is none.
pub(super) fn named_in(text: &str) -> Option<Unit> {
    let mut found = None;
    let mut is_about_delays = true;
    let mut before = "";
    for piece in text.split_inclusive(|c: char| !c.is_alphanumeric() && !"'’".contains(c)) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        let lower = word.to_lowercase();
        if OTHER_TIMES.iter().any(|other| lower.starts_with(other)) {
            is_about_delays = false;
        } else if lower.starts_with("delay") || lower.starts_with("tp") {
            is_about_delays = true;
        }
        let follows_number = before.trim_end().ends_with(|c: char| c.is_ascii_digit())
            && before.starts_with(char::is_numeric);
        if is_about_delays && !follows_number {
            found = unit(word).or(found);
        }
        if !piece.trim().is_empty() {
            before = piece;
        }
    }
    found
}

/// The bracketed unit of a heading, if that is not one of time.
pub(super) fn other_unit(heading: &str) -> Option<String> {
    let (_, inside) = heading.rsplit_once(['(', '['])?;
    let word = unbracketed(inside);
    let is_relative = ["τ", "tau", "fo4"].contains(&word.as_str());
    (is_relative || OTHER_UNITS.contains(&word.as_str()))
        .then(|| inside.trim_end_matches([')', ']']).to_owned())
}

/// Whether a heading scales its unit, as `(x10^-11 s)` or `[1e-10 s]` do.
pub(super) fn has_factor(heading: &str) -> bool {
    let heading = heading.to_lowercase();
    ["10^", "10**", "10⁻", "1e-", "x10-", "×10"].iter().any(|mark| heading.contains(mark))
}
