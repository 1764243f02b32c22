//! A model card: its sections, the files that it includes, and the transistors that it defines.

use crate::numbers::spice_number;
use crate::subcircuit::{Subcircuit, value_of};
use std::collections::BTreeSet;
use ule_core::error::{Error, Result, listed, quoted};
use ule_core::formats::source::{Location, MAX_INCLUDE_DEPTH};
use ule_core::formats::{source, text};

/// With all that it includes. It is a judgement: room for a foundry's card, within what a browser's
/// worker can hold.
pub const MAX_BYTES: usize = 64 << 20;
/// In bytes. All that is needed of a statement is near its start, and a model's may be very long.
const LONGEST_STATEMENT: usize = 4000;
/// These two only bound the memory and the time that a hostile or looping card can take.
const MAX_NAMES: usize = 100_000;
const MAX_FILES: usize = 10_000;
/// No dot command is this long, so a longer word need not be copied.
const COMMAND_BYTES: usize = 20;
/// What foundries call their typical corner.
const TYPICAL: [&str; 7] = ["tt", "typical", "typ", "nom", "nominal", "tm", "mos_tt"];
/// What belongs to a test bench, and would act on our deck too.
const ANALYSES: [&str; 12] = [
    ".tran", ".dc", ".ac", ".op", ".meas", ".measure", ".print", ".plot", ".probe", ".save", ".ic",
    ".nodeset",
];

/// Names are in lower case, as SPICE has them.
#[derive(Debug, Clone, Default)]
pub struct Card {
    /// The one that was read.
    pub section: Option<String>,
    /// All of it, if ngspice could not read it from its file in any folder.
    pub text: Option<String>,
    /// Its `.option scale`: the metres in a length of 1.
    pub scale: Option<f64>,
    /// Some subcircuit has a parameter `m` of its own, and ngspice then does not multiply it.
    pub declares_m: bool,
    /// Some model is in parts, each for a range of lengths and widths.
    pub has_bins: bool,
    /// The first words of the lines that were left out, as parts of a circuit or its analyses.
    pub left_out: Vec<String>,
    /// Each `.model` outside a subcircuit: its name and its type.
    models: BTreeSet<(String, String)>,
    subcircuits: Vec<Subcircuit>,
    /// The files that it includes and that were not found. An installed ngspice may still find
    /// them.
    pub missing: Vec<String>,
    /// Not all of its names are known.
    is_partial: bool,
}

/// A statement's words in lower case, from its first line and the start of any `+` lines after it.
fn words<'a>(first: &str, after: impl Iterator<Item = &'a str>) -> Vec<String> {
    let is_part = |line: &&str| line.trim().is_empty() || line.trim_start().starts_with(['+', '*']);
    let more = after
        .take(LONGEST_STATEMENT)
        .take_while(is_part)
        .filter_map(|line| line.trim_start().strip_prefix('+'));
    let mut statement = String::new();
    for line in [first].into_iter().chain(more) {
        statement.extend(
            line.chars().take_while(|c| !";$".contains(*c)).take(LONGEST_STATEMENT).chain([' ']),
        );
        if statement.len() > LONGEST_STATEMENT {
            break;
        }
    }
    let spaced = statement.to_ascii_lowercase().replace('=', " = ").replace(['(', ')'], " ");
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn other_kind(kind: &str) -> &'static str {
    if kind == "nmos" { "pmos" } else { "nmos" }
}

/// As `nfet_03v3` and `nch` are for `nmos`.
fn is_named_for(name: &str, kind: &str) -> bool {
    ["mos", "fet", "ch"].iter().any(|rest| name.contains(&format!("{}{rest}", &kind[..1])))
}

/// The bins of one model are named name.1, name.2 and so on.
fn without_bin(name: &str) -> &str {
    name.rsplit_once('.')
        .filter(|(_, bin)| bin.parse::<u32>().is_ok())
        .map_or(name, |(name, _)| name)
}

/// A line's first word in lower case if that is a dot command, and the rest.
fn command(line: &str) -> Option<(String, &str)> {
    let line = Some(line.trim()).filter(|line| line.starts_with('.'))?;
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (word.len() < COMMAND_BYTES).then(|| (word.to_ascii_lowercase(), rest.trim_start()))
}

/// A name, which may be in quotes, and the word after it.
fn name_and_section(rest: &str) -> (&str, Option<&str>) {
    let (name, after) = match rest.chars().next() {
        Some(quote @ ('"' | '\'')) => rest[1..].split_once(quote).unwrap_or((&rest[1..], "")),
        _ => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
    };
    let section = after.split_whitespace().next().filter(|word| !word.starts_with(['*', '$', ';']));
    (name, section.map(|section| section.trim_matches(['"', '\''])))
}

/// Each line, with the section that it lies in. The lines that open and close sections come with
/// theirs.
fn sectioned(text: &str) -> impl Iterator<Item = (usize, &str, Option<&str>, bool)> {
    text.lines().enumerate().scan(None, |section, (index, line)| {
        let mut is_border = false;
        let mut line_section = *section;
        match command(line) {
            Some((word, rest))
                if word == ".lib" && name_and_section(rest).1.is_none() && section.is_none() =>
            {
                *section = Some(name_and_section(rest).0);
                line_section = *section;
                is_border = true;
            }
            Some((word, _)) if word == ".endl" => (*section, is_border) = (None, true),
            _ => {}
        }
        Some((index + 1, line, line_section, is_border))
    })
}

/// The names, without their folders, of the files that a card includes.
pub fn included(text: &str) -> impl Iterator<Item = &str> {
    let includes = text
        .lines()
        .filter_map(command)
        .filter(|(word, _)| word == ".lib" || word.starts_with(".inc"));
    includes.filter_map(|(_, rest)| name_and_section(rest).0.rsplit(['/', '\\']).next())
}

/// The `.lib` sections of a card that has nothing outside them, the typical one first.
pub fn corners(text: &str) -> Vec<String> {
    let (mut sections, has_top_level_content) = sections(text);
    sections.sort_by_key(|name| !TYPICAL.iter().any(|typical| name.eq_ignore_ascii_case(typical)));
    sections.into_iter().filter(|_| !has_top_level_content).map(String::from).collect()
}

/// And whether anything is defined outside them.
fn sections(text: &str) -> (Vec<&str>, bool) {
    let mut sections = Vec::new();
    let mut has_top_level_content = false;
    for (_, line, section, is_border) in sectioned(text) {
        let defines = |(word, _): (String, &str)| {
            [".model", ".subckt", ".lib", ".inc"].iter().any(|kind| word.starts_with(kind))
        };
        has_top_level_content |= section.is_none() && command(line).is_some_and(defines);
        if is_border && sections.len() < MAX_NAMES && sections.last() != section.as_ref() {
            sections.extend(section);
        }
    }
    (sections, has_top_level_content)
}

/// The section to read: the one that is wanted; or else, if the card has nothing outside them, its
/// only or typical one.
fn choose_section(text: &str, wanted: Option<&str>, usual: Option<&str>) -> Result<Option<String>> {
    let (sections, has_top_level_content) = sections(text);
    let find = |name: &str| {
        sections
            .iter()
            .find(|section| section.eq_ignore_ascii_case(name))
            .map(|section| (*section).to_owned())
    };
    let known = || listed(sections.iter().map(|section| quoted(section)));
    match (wanted, &sections[..]) {
        (Some(wanted), []) => Err(Error::new(format!(
            "there is no section called {}; the card has no .lib sections",
            quoted(wanted)
        ))),
        (Some(wanted), _) => find(wanted).map(Some).ok_or_else(|| {
            Error::new(format!(
                "there is no section called {}; choose from {} with --section",
                quoted(wanted),
                known()
            ))
        }),
        (None, _) if has_top_level_content || sections.is_empty() => Ok(None),
        (None, [only]) => Ok(Some((*only).to_owned())),
        (None, _) => usual.into_iter().chain(TYPICAL).find_map(find).map(Some).ok_or_else(|| {
            Error::new(format!(
                "the card has .lib sections; choose from {} with --section",
                known()
            ))
        }),
    }
}

impl Card {
    /// `wanted` is a section that it must have, and `usual` one that it may.
    pub fn read(
        bytes: &[u8],
        location: Location,
        wanted: Option<&str>,
        usual: Option<&str>,
    ) -> Result<Self> {
        let plain = source::unpacked(bytes, MAX_BYTES)?;
        let section = choose_section(&text::decode(&plain)?, wanted, usual)?;
        let walk = |text| Reader::walk(bytes, location, section.clone(), text);
        let first = walk(None)?;
        // ngspice takes no quotes round the file of a `.lib`.
        let has_awkward_path =
            section.is_some() && location.path.to_string_lossy().contains(char::is_whitespace);
        if first.needs_copy || has_awkward_path {
            Ok(walk(Some(String::new()))?.card)
        } else {
            Ok(first.card)
        }
    }

    /// One section as text, with all that it includes: for a simulator that has no files.
    pub fn copied(bytes: &[u8], location: Location, section: Option<String>) -> Result<Self> {
        Ok(Reader::walk(bytes, location, section, Some(String::new()))?.card)
    }

    /// The names that could be those of an `nmos` or a `pmos`, the likeliest first.
    pub fn transistors(&self, kind: &str) -> Vec<String> {
        let models =
            self.models.iter().filter(|(_, model_kind)| model_kind == kind).map(|(name, _)| name);
        let subcircuits = self
            .subcircuits
            .iter()
            .filter(|subcircuit| subcircuit.is_transistor())
            .map(|subcircuit| &subcircuit.name);
        let mut known = Vec::from_iter(models.chain(subcircuits).cloned().collect::<BTreeSet<_>>());
        known.sort_by_key(|name| (!is_named_for(name, kind), is_named_for(name, other_kind(kind))));
        known
    }

    /// Whether it has a model of this kind, or a subcircuit whose name does not say that it is of
    /// the other.
    pub fn has_transistor(&self, kind: &str) -> bool {
        self.transistors(kind).iter().any(|name| !is_named_for(name, other_kind(kind)))
    }

    /// The subcircuit that a transistor is, or None for a plain model. `kind` is `nmos` or `pmos`.
    pub fn transistor(&self, kind: &str, name: &str) -> Result<Option<Subcircuit>> {
        let lower = name.to_ascii_lowercase();
        if self.models.contains(&(lower.clone(), kind.to_owned())) {
            return Ok(None);
        }
        if let Some(found) = self.subcircuits.iter().find(|subcircuit| subcircuit.name == lower) {
            if found.is_transistor() {
                return Ok(Some(found.clone()));
            }
            return Err(Error::new(format!(
                "the subcircuit {} has {} pins; a transistor's needs pins for drain, gate, source \
                 and body, and the parameters l and w",
                quoted(name),
                found.pins.len()
            )));
        }
        if self.is_partial {
            return Ok(None);
        }
        let known = self.transistors(kind);
        let advice = match known.is_empty() {
            true => "it has none".into(),
            false => format!(
                "choose from {} with --{kind}",
                listed(known.iter().map(|name| quoted(name)))
            ),
        };
        Err(Error::new(format!(
            "there is no {} model called {}; {advice}",
            kind.to_ascii_uppercase(),
            quoted(name)
        )))
    }
}

#[derive(Default)]
struct Reader {
    card: Card,
    /// ngspice would trip over how the card is stored, or would look for a file in the wrong
    /// folder.
    needs_copy: bool,
    open_subcircuits: usize,
    /// Parts on global nodes may serve its subcircuits.
    has_globals: bool,
    is_in_control: bool,
    /// The statement that a `+` line would continue is left out.
    is_leaving_out: bool,
    /// The last line ended in a backslash, which joins the next to it.
    is_joined: bool,
    files: usize,
    bytes_read: usize,
}

impl Reader {
    /// With `text`, the lines that are read are added to it.
    fn walk(
        bytes: &[u8],
        location: Location,
        section: Option<String>,
        text: Option<String>,
    ) -> Result<Self> {
        let mut reader = Self {
            card: Card { section: section.clone(), text, ..Card::default() },
            ..Self::default()
        };
        reader.file(bytes, location, section.as_deref(), 0).map(|()| reader)
    }

    fn file(
        &mut self,
        stored: &[u8],
        location: Location,
        wanted: Option<&str>,
        depth: usize,
    ) -> Result<()> {
        let bytes = source::unpacked(stored, MAX_BYTES)?;
        let text = text::decode(&bytes)?;
        let is_as_stored = !source::is_gzipped(stored)
            && !stored.contains(&0)
            && !stored.starts_with("\u{feff}".as_bytes());
        self.needs_copy |= !is_as_stored || (!stored.contains(&b'\n') && stored.contains(&b'\r'));
        let mut is_found = wanted.is_none();
        for (number, line, section, is_border) in sectioned(&text) {
            self.needs_copy |= is_border && wanted.is_none();
            if section.map(str::to_ascii_lowercase) != wanted.map(str::to_ascii_lowercase) {
                continue;
            }
            is_found = true;
            let rest = &text[line.as_ptr() as usize - text.as_ptr() as usize..];
            if !is_border {
                self.line(line, rest, location, depth)
                    .map_err(|e| e.within(format!("line {number}")))?;
            }
        }
        let missing = || {
            Error::new(format!("it has no section called {}", quoted(wanted.unwrap_or_default())))
        };
        is_found.then_some(()).ok_or_else(missing)
    }

    /// `rest` is the file from this line on.
    fn line(&mut self, line: &str, rest: &str, location: Location, depth: usize) -> Result<()> {
        self.bytes_read += line.len();
        text::check_length(self.bytes_read, MAX_BYTES)?;
        if self.leaves_out(line) {
            self.needs_copy = true;
            return Ok(());
        }
        match command(line) {
            Some((word, names)) if word == ".lib" || word.starts_with(".inc") => {
                let (name, section) = name_and_section(names);
                let section = section.filter(|_| word == ".lib");
                if let Some((path, bytes)) = location.neighbour(name) {
                    self.needs_copy |=
                        section.is_some() && !std::path::Path::new(name).is_absolute();
                    let location = Location { path: &path, ..location };
                    return self
                        .include(bytes, location, section, depth)
                        .map_err(|e| e.within(quoted(name)));
                }
                self.card.is_partial = true;
                if self.card.missing.len() < MAX_FILES {
                    self.card.missing.push(quoted(name));
                }
            }
            Some((word, _)) if word == ".end" => return Ok(()),
            Some((word, _)) => self.statement(&word, || words(line, rest.lines().skip(1))),
            None if self.open_subcircuits == 1
                && line.trim_start().starts_with(['m', 'M', 'x', 'X']) =>
            {
                let part = words(line, rest.lines().skip(1));
                if let Some(subcircuit) = self.card.subcircuits.last_mut() {
                    subcircuit.take_part(&part);
                }
            }
            None => {}
        }
        if let Some(text) = &mut self.card.text {
            text.push_str(line);
            text.push('\n');
        }
        Ok(())
    }

    /// Whether a line is a test bench's, whose parts would join our own nodes.
    fn leaves_out(&mut self, line: &str) -> bool {
        let is_joined = std::mem::replace(&mut self.is_joined, line.trim_end().ends_with('\\'));
        let first = line.split_whitespace().next().unwrap_or("*");
        if is_joined || first.starts_with('+') {
            return self.is_leaving_out;
        }
        let is = |word: &str| first.eq_ignore_ascii_case(word);
        if self.is_in_control || !first.starts_with(|c: char| c == '.' || c.is_ascii_alphabetic()) {
            let was_in_control = self.is_in_control;
            self.is_in_control &= !is(".endc");
            return was_in_control;
        }
        self.is_in_control = is(".control");
        let is_part = !first.starts_with('.') && !first.contains('=') && !self.has_globals;
        self.is_leaving_out = self.is_in_control
            || self.open_subcircuits == 0 && (is_part || ANALYSES.into_iter().any(is));
        if self.is_leaving_out && self.card.left_out.len() < MAX_NAMES {
            self.card.left_out.push(quoted(first));
        }
        self.is_leaving_out
    }

    fn include(
        &mut self,
        bytes: Result<Vec<u8>>,
        location: Location,
        section: Option<&str>,
        depth: usize,
    ) -> Result<()> {
        self.files += 1;
        if depth >= MAX_INCLUDE_DEPTH || self.files > MAX_FILES {
            return Err(Error::new(
                "the includes are past the limit of 16 levels or 10,000 files; does one include itself?",
            ));
        }
        self.file(&bytes?, location, section, depth + 1)
    }

    fn statement(&mut self, command: &str, words: impl Fn() -> Vec<String>) {
        let card = &mut self.card;
        let has_room = card.models.len() + card.subcircuits.len() < MAX_NAMES;
        card.is_partial |= !has_room;
        match (command, self.open_subcircuits) {
            (".model", 0) if has_room => {
                if let [_, name, kind, ..] = &words()[..] {
                    card.models.insert((without_bin(name).to_owned(), kind.clone()));
                }
            }
            (".subckt", 0) if has_room => card.subcircuits.extend(Subcircuit::new(&words())),
            (".param", 1) => {
                if let Some(subcircuit) = card.subcircuits.last_mut() {
                    subcircuit.take_parameters(&words());
                }
            }
            (".option" | ".options" | ".opt", _) => {
                let scale = value_of(&words(), "scale").and_then(spice_number);
                card.scale = scale.filter(|scale| *scale > 0.0).or(card.scale);
            }
            _ => {}
        }
        match command {
            ".model" if !card.has_bins => {
                card.has_bins = words().get(1).is_some_and(|name| without_bin(name) != name)
            }
            ".global" => self.has_globals = true,
            ".subckt" => {
                card.declares_m |= value_of(&words(), "m").is_some();
                self.open_subcircuits += 1;
            }
            ".ends" => self.open_subcircuits = self.open_subcircuits.saturating_sub(1),
            _ => {}
        }
    }
}
