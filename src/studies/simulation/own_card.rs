//! A model card that the user has dropped on the page, with any files that it includes.

use crate::error::{Error, Result, listed};
use crate::formats::detect::FileKind;
use crate::formats::presets;
use crate::formats::source::{self, Location};
use crate::formats::spice::card::{self, Card};
use crate::formats::text;
use crate::model::fit::Devices;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// To list only the sections that have transistors, each must be read. That is done for up to this much text.
const MOST_BYTES_SIFTED: usize = 100 << 20;

/// A file's name and its bytes.
type File = (String, Vec<u8>);

/// What the user picks from a card.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct CardChoice {
    /// The name of the file that includes the others.
    pub file: String,
    pub section: Option<String>,
    pub nmos: String,
    pub pmos: String,
    pub length_nm: f64,
    pub width_nm: f64,
    pub vdd_v: f64,
}

/// What there is to pick from, and a first guess.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct OwnCard {
    pub sections: Vec<String>,
    pub nmos_names: Vec<String>,
    pub pmos_names: Vec<String>,
    pub choice: CardChoice,
    /// For the user, as the card is opened.
    pub words: String,
}

fn text_of(bytes: &[u8]) -> Result<String> {
    Ok(text::decode(&source::unpacked(bytes, card::MAX_BYTES)?)?.into())
}

fn bytes_of<'a>(files: &'a [File], name: &str) -> Result<&'a [u8]> {
    let file = files.iter().find(|(own, _)| own == name || own.strip_suffix(".gz") == Some(name));
    file.map(|(_, bytes)| &bytes[..]).ok_or_else(|| Error::new("the card is no longer open; drop it again"))
}

pub(super) fn corners(files: &[File], name: &str) -> Result<Vec<String>> {
    Ok(card::corners(&text_of(bytes_of(files, name)?)?))
}

/// Dropped files have no folders, so an included one is found by its name alone.
pub(super) fn read(files: &[File], name: &str, section: Option<String>) -> Result<Card> {
    let find = |path: &Path| bytes_of(files, path.file_name()?.to_str()?).ok().map(|bytes| Ok(bytes.to_vec()));
    let card = Card::copied(bytes_of(files, name)?, Location { path: Path::new(name), find: &find }, section)?;
    if card.missing.is_empty() {
        return Ok(card);
    }
    Err(Error::new(format!("it includes {}; drop the card together with all that it includes", listed(&card.missing))))
}

impl CardChoice {
    pub fn devices(&self) -> Devices {
        let Self { section, nmos, pmos, length_nm, width_nm, .. } = self.clone();
        Devices { length_nm, nmos_width_nm: width_nm, nmos, pmos, section, ..Devices::default() }
    }
}

impl OwnCard {
    /// None unless the files are a card's. An error's place is the card's name.
    pub fn open(files: &[File]) -> Option<Result<Self>> {
        let kinds: Vec<_> = files.iter().map(|(_, bytes)| FileKind::of_start(bytes)).collect();
        if kinds.contains(&FileKind::Liberty) {
            return None;
        }
        let cards = files.iter().zip(kinds).filter(|(_, kind)| *kind == FileKind::Card);
        let cards: Vec<_> = cards.map(|((name, bytes), _)| (name, text_of(bytes))).collect();
        let is_included = |name: &String| {
            let names_it = |text: &String| card::included(text).any(|own| name.trim_end_matches(".gz") == own);
            cards.iter().any(|(other, text)| *other != name && text.as_ref().is_ok_and(names_it))
        };
        let tops: Vec<_> = cards.iter().filter(|(name, _)| !is_included(name)).collect();
        let (name, text) = tops.first().copied().or(cards.first())?;
        let opened = match tops.len() {
            0 | 1 => text.clone().and_then(|text| Self::new(files, name, &text)),
            _ => Err(Error::new(format!(
                "it and {} do not include each other; add a card that includes all that is needed",
                listed(tops[1..].iter().map(|(name, _)| name))
            ))),
        };
        Some(opened.map_err(|error| Error::at(format!("{name} was not opened"), error.to_string())))
    }

    fn new(files: &[File], name: &str, text: &str) -> Result<Self> {
        let mut sections = card::corners(text);
        if sections.len() * files.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() < MOST_BYTES_SIFTED {
            // A foundry's card also has sections for its resistors and the like.
            let has_transistors = |card: Card| ["nmos", "pmos"].iter().all(|kind| card.has_transistor(kind));
            let useful =
                sections.iter().filter(|own| read(files, name, Some((*own).clone())).is_ok_and(has_transistors));
            sections = Some(useful.cloned().collect::<Vec<_>>()).filter(|own| !own.is_empty()).unwrap_or(sections);
        }
        let section = sections.first().cloned();
        let card = read(files, name, section.clone())?;
        let [nmos_names, pmos_names] = ["nmos", "pmos"].map(|kind| card.transistors(kind));
        let lack = |kind: &str| Error::new(format!("it defines no {kind} transistor"));
        let (devices, vdd_v, basis) = guess(name, text, &nmos_names);
        let pick = |names: &[String], usual: &String| names.iter().find(|own| *own == usual).or(names.first()).cloned();
        let choice = CardChoice {
            file: name.into(),
            section,
            nmos: pick(&nmos_names, &devices.nmos).ok_or_else(|| lack("NMOS"))?,
            pmos: pick(&pmos_names, &devices.pmos).ok_or_else(|| lack("PMOS"))?,
            length_nm: devices.length_nm,
            width_nm: devices.nmos_width_nm,
            vdd_v,
        };
        let mut words =
            format!("{name} is open until you leave. Check its length, width and supply, which are {basis}.");
        if !card.left_out.is_empty() {
            words += &format!(" Its lines that start with these are left out: {}.", listed(&card.left_out));
        }
        Ok(Self { sections, nmos_names, pmos_names, choice, words })
    }
}

/// A card seldom states its least length or its supply. Gives what the guess rests on, too.
fn guess(name: &str, text: &str, nmos_names: &[String]) -> (Devices, f64, String) {
    let is_named = |devices: &Devices| devices.nmos != Devices::default().nmos && nmos_names.contains(&devices.nmos);
    if let Some((preset, _, fit)) = presets::fitted().find(|(.., fit)| is_named(&fit.devices)) {
        return (fit.devices.clone(), fit.vdd_v, format!("those of {}", preset.label));
    }
    let comments = text.lines().take(40).filter(|line| line.starts_with('*'));
    let named_nm = [name].into_iter().chain(comments).find_map(nanometres);
    let length_nm = named_nm.unwrap_or(Devices::default().length_nm);
    let distance = |devices: &Devices| (devices.length_nm / length_nm).ln().abs();
    let predictive = presets::fitted().map(|(.., fit)| fit).filter(|fit| fit.devices.nmos == Devices::default().nmos);
    let nearest = predictive.min_by(|a, b| distance(&a.devices).total_cmp(&distance(&b.devices)));
    let devices = Devices { length_nm, nmos_width_nm: 2.0 * length_nm, ..Devices::default() };
    let basis = if named_nm.is_some() { "guessed from its name or its heading" } else { "only a guess" };
    (devices, nearest.map_or(1.0, |fit| fit.vdd_v), basis.into())
}

/// The 45 of `ptm_45nm_hp.pm`.
fn nanometres(line: &str) -> Option<f64> {
    line.match_indices("nm").find_map(|(place, _)| {
        let before = line[..place].trim_end();
        let digits = &before[before.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        digits.parse().ok().filter(|length_nm| (5.0..=5000.0).contains(length_nm))
    })
}
