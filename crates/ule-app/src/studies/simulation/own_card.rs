//! A model card that the user has dropped on the page, with any files that it includes.

use super::card_choice::{CardChoice, Heading, known_process};
use super::offer::card_name;
use crate::handles::NamedBytes;
use serde::{Deserialize, Serialize};
use std::path::Path;
use ule_core::error::{Error, Result, listed};
use ule_core::formats::source::Location;
use ule_core::formats::{source, text};
use ule_core::model::Technology;
use ule_spice::card;
use ule_spice::card::Card;
use ule_sta::formats::detect::FileKind;

/// To list only the sections that have transistors, each must be read. That is done for up to this
/// much text.
const MOST_BYTES_SIFTED: usize = 100 << 20;

const MOST_GUESSES: usize = 200;

/// What there is to pick from, and a first guess.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OwnCard {
    pub sections: Vec<String>,
    pub nmos_names: Vec<String>,
    pub pmos_names: Vec<String>,
    pub choice: CardChoice,
    /// What goes with each NMOS.
    guesses: Vec<CardChoice>,
    /// For the user, as the card is opened.
    pub words: String,
}

fn text_of(bytes: &[u8]) -> Result<String> {
    Ok(text::decode(&source::unpacked(bytes, card::MAX_BYTES)?)?.into())
}

fn bytes_of<'a>(files: &'a [NamedBytes], name: &str) -> Result<&'a [u8]> {
    let file = files
        .iter()
        .find(|(file_name, _)| file_name == name || file_name.strip_suffix(".gz") == Some(name));
    file.map(|(_, bytes)| &bytes[..])
        .ok_or_else(|| Error::new("the card is no longer open; drop it again"))
}

pub(super) fn corners(files: &[NamedBytes], name: &str) -> Result<Vec<String>> {
    Ok(card::corners(&text_of(bytes_of(files, name)?)?))
}

/// A foundry keeps its switches in a small file of `.param` lines, which its card does not include.
fn is_loose_parameters((name, bytes): &NamedBytes, files: &[NamedBytes]) -> bool {
    let text = (bytes.len() < 1 << 16)
        .then(|| text_of(bytes).ok())
        .flatten()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let includes_it = |text: String| {
        card::included(&text).any(|included| name.trim_end_matches(".gz") == included)
    };
    text.contains(".param")
        && !text.lines().any(|line| {
            [".model", ".subckt", ".lib", ".inc"]
                .iter()
                .any(|command| line.trim().starts_with(command))
        })
        && !files.iter().any(|(_, other)| text_of(other).is_ok_and(includes_it))
}

/// Dropped files have no folders, so an included one is found by its name alone.
pub(super) fn read(files: &[NamedBytes], name: &str, section: Option<String>) -> Result<Card> {
    let find = |path: &Path| {
        bytes_of(files, path.file_name()?.to_str()?).ok().map(|bytes| Ok(bytes.to_vec()))
    };
    let mut card = Card::copied(
        bytes_of(files, name)?,
        Location { path: Path::new(name), find: &find },
        section,
    )?;
    for (_, bytes) in files.iter().filter(|file| file.0 != name && is_loose_parameters(file, files))
    {
        let parameters = Card::copied(bytes, Location::nowhere(), None)?.text.unwrap_or_default();
        card.text = card.text.map(|text| parameters + &text);
    }
    if card.missing.is_empty() {
        return Ok(card);
    }
    Err(Error::new(format!(
        "it includes {}; drop the card together with all that it includes",
        listed(&card.missing)
    )))
}

impl OwnCard {
    /// None unless the files are a card's. An error's place is the card's name.
    pub fn open(files: &[NamedBytes]) -> Option<Result<Self>> {
        let kinds: Vec<_> = files.iter().map(|(_, bytes)| FileKind::of_start(bytes)).collect();
        if kinds.contains(&FileKind::Liberty) {
            return None;
        }
        let cards = files.iter().zip(kinds).filter(|(file, kind)| {
            *kind == FileKind::Card && (files.len() == 1 || !is_loose_parameters(file, files))
        });
        let cards: Vec<_> = cards.map(|((name, bytes), _)| (name, text_of(bytes))).collect();
        let is_included = |name: &String| {
            let names_it = |text: &String| {
                card::included(text).any(|included| name.trim_end_matches(".gz") == included)
            };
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
        Some(opened.map_err(|error| error.in_file(format!("{name} was not opened"))))
    }

    fn new(files: &[NamedBytes], name: &str, text: &str) -> Result<Self> {
        let mut sections = card::corners(text);
        if sections.len() * files.iter().map(|(_, bytes)| bytes.len()).sum::<usize>()
            < MOST_BYTES_SIFTED
        {
            // A foundry's card also has sections for its resistors and the like.
            let has_transistors =
                |card: Card| ["nmos", "pmos"].iter().all(|kind| card.has_transistor(kind));
            let useful = sections.iter().filter(|section| {
                read(files, name, Some((*section).clone())).is_ok_and(has_transistors)
            });
            sections = Some(useful.cloned().collect::<Vec<_>>())
                .filter(|sections| !sections.is_empty())
                .unwrap_or(sections);
        }
        let section = sections.first().cloned();
        let card = read(files, name, section.clone())?;
        let [mut nmos_names, pmos_names] = ["nmos", "pmos"].map(|kind| card.transistors(kind));
        // Logic is not made of the thick-oxide transistors.
        nmos_names.sort_by_key(|name| name.contains("thk") || name.contains("thick"));
        let lack = |kind: &str| Error::new(format!("it defines no {kind} transistor"));
        pmos_names
            .first()
            .ok_or_else(|| lack(if nmos_names.is_empty() { "NMOS" } else { "PMOS" }))?;
        let heading = Heading::of(name, text);
        let guess = |nmos: &String| CardChoice {
            section: section.clone(),
            ..heading.guess(nmos, &pmos_names).0
        };
        let is_known = |name: &&String| known_process(name).is_some();
        let first =
            nmos_names.iter().find(is_known).or(nmos_names.first()).ok_or_else(|| lack("NMOS"))?;
        let basis = heading.guess(first, &pmos_names).1;
        let mut words = format!(
            "{name} is open until you leave. Check its length, width and supply, which are {basis}. Then calibrate, to fit the technology to it."
        );
        if !card.left_out.is_empty() {
            words += &format!(
                " Its lines that start with these are left out: {}.",
                listed(&card.left_out)
            );
        }
        let guesses = nmos_names.iter().take(MOST_GUESSES).map(guess).collect();
        Ok(Self { choice: guess(first), guesses, sections, nmos_names, pmos_names, words })
    }

    /// With the transistors, the corner and the supply that a technology was fitted at, if it was
    /// fitted to this card.
    pub(crate) fn set_as_fitted_in(mut self, technology: &Technology) -> Self {
        if let Some(fit) =
            technology.fit.as_deref().filter(|fit| card_name(fit) == Some(&self.choice.file))
        {
            self.choice = CardChoice::new(&self.choice.file, fit.devices.clone(), fit.vdd_v);
            self.words = format!(
                "{} is open until you leave, as this technology was fitted to it.",
                self.choice.file
            );
        }
        self
    }

    /// The choice with another NMOS. The rest follows it only where that one's name suggests
    /// something else.
    pub fn with_nmos(&self, nmos: String) -> CardChoice {
        let guess = |name: &String| self.guesses.iter().find(|guess| guess.nmos == *name);
        let mut choice = self.choice.clone();
        if let Some((old, new)) = guess(&choice.nmos).zip(guess(&nmos)) {
            if old.pmos != new.pmos {
                choice.pmos = new.pmos.clone();
            }
            if old.length_nm != new.length_nm {
                (choice.length_nm, choice.width_nm, choice.vdd_v) =
                    (new.length_nm, new.width_nm, new.vdd_v);
            }
        }
        CardChoice { nmos, ..choice }
    }
}
