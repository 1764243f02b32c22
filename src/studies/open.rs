//! Files that are dropped on the page: any number of libraries, and one report, netlist or design.

use super::circuit::stored;
use super::{Context, News, Supplies};
use crate::error::{Error, Result};
use crate::formats::liberty::{self, Liberty};
use crate::formats::number::{counted, short};
use crate::formats::{circuit, design, json, text, timing_report};
use crate::library::Library;
use crate::netlist::{self, Conditions, Format};

/// Enough to get past a licence.
const SNIFFED_BYTES: usize = 1 << 18;

fn is_library(name: &str, bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(SNIFFED_BYTES)]).unwrap_or_default();
    let opens_library =
        |line: &str| line.trim_start().strip_prefix("library").is_some_and(|rest| rest.trim_start().starts_with('('));
    bytes.starts_with(&[0x1f, 0x8b]) || name.to_ascii_lowercase().ends_with(".lib") || start.lines().any(opens_library)
}

pub(super) fn files(context: &Context, supplies: Supplies, path: usize, conditions: Conditions) -> News {
    let mut news = News::default();
    if let Err(error) = read_all(context, supplies, path, conditions, &mut news) {
        (news.message, news.is_fault) = (Some(format!("{error}.")), true);
    }
    news
}

fn read_all(context: &Context, supplies: Supplies, path: usize, conditions: Conditions, news: &mut News) -> Result<()> {
    let refused = |name: &str, error: Error| Error::at(format!("{name} was not opened"), error.to_string());
    let (libraries, others): (Vec<_>, Vec<_>) =
        supplies.files.iter().enumerate().partition(|(_, (name, bytes))| is_library(name, bytes));
    let mut whole =
        supplies.library.filter(|_| !libraries.is_empty()).map(|library| library.liberty.clone()).unwrap_or_default();
    for (count, (_, (name, bytes))) in libraries.iter().enumerate() {
        let part = liberty::read(bytes, &|share| (supplies.progress)((count as f64 + share) / libraries.len() as f64))
            .map_err(|e| refused(name, e))?;
        // Files of one library share a supply and do not repeat cells. Any other takes the place of what was loaded.
        let is_repeated =
            part.cells.first().is_some_and(|first| whole.cells.iter().any(|cell| cell.name == first.name));
        if count == 0 && (part.vdd_v != whole.vdd_v || is_repeated) {
            whole = Liberty::default();
        }
        whole.extend(part);
    }
    let fresh =
        libraries.first().map(|(_, (name, _))| Library::new(whole).map_err(|e| refused(name, e))).transpose()?;
    if let Some(library) = &fresh {
        news.library = serde_json::to_string(&library.liberty).ok();
        let cells = counted(library.liberty.cells.len(), "cell");
        news.message = others
            .is_empty()
            .then(|| format!("Loaded {cells}. Now drop a timing report or a netlist, or see them under Technology."));
    }
    let Some(&(index, (name, bytes))) = others.last() else { return Ok(()) };
    news.subject = Some((index, true));
    let subject = Subject { context, library: fresh.as_ref().or(supplies.library), name, path, conditions };
    subject.read(bytes, news).map_err(|e| refused(name, e))?;
    news.subject = Some((index, news.design.is_none() && news.circuit.is_none()));
    Ok(())
}

struct Subject<'a> {
    context: &'a Context<'a>,
    library: Option<&'a Library>,
    name: &'a str,
    path: usize,
    conditions: Conditions,
}

impl Subject<'_> {
    fn read(&self, bytes: &[u8], news: &mut News) -> Result<()> {
        text::check_length(bytes.len(), timing_report::MAX_BYTES)?;
        let text = text::decode(bytes)?;
        let format =
            netlist::format_of(&text).filter(|&format| format != Format::Json || text.trim_start().starts_with('{'));
        match format.filter(|_| !text.contains("Startpoint:")) {
            Some(Format::Json) => match json::parse(&text)? {
                value if circuit::is_circuit(&value) => {
                    news.circuit = Some(stored(&circuit::read(&value, self.library.map(Library::cells))?))
                }
                value => news.design = Some(design::read_with(&value, self.library.map(Library::cells))?),
            },
            Some(Format::Verilog) if self.library.is_none() => {
                news.message = Some(format!("{} is a netlist. Now drop its Liberty library.", self.name))
            }
            Some(_) => {
                let stem = self.name.rsplit_once('.').map_or(self.name, |(stem, _)| stem);
                news.circuit = Some(stored(&netlist::read(
                    bytes,
                    stem,
                    self.library,
                    &self.context.analysis.design.technology,
                    self.conditions,
                )?));
            }
            None if text.trim().is_empty() => return Err(Error::new("the file is empty")),
            None => self.read_report(&text, news)?,
        }
        Ok(())
    }

    fn read_report(&self, text: &str, news: &mut News) -> Result<()> {
        let paths = timing_report::read(text)?;
        let name = |(index, path): (usize, &timing_report::ReportedPath)| {
            let slack = path.slack.map(|slack| format!(", slack {}", short(slack))).unwrap_or_default();
            format!("{}: {} to {}{slack}{}", index + 1, path.start, path.end, if path.is_hold { " (hold)" } else { "" })
        };
        let Some(library) = self.library else {
            news.message =
                Some(format!("{} has {}. Now drop its Liberty library.", self.name, counted(paths.len(), "path")));
            return Ok(());
        };
        news.paths = paths.iter().enumerate().map(name).collect();
        let index = self.path.min(paths.len() - 1);
        news.design = Some(library.import(&paths[index]).map_err(|e| e.within(format!("path {}", index + 1)))?);
        Ok(())
    }
}
