//! Tcl's lists, and the commands that work on them.

use super::budget::{Budget, COMPARISONS_PER_STEP};
use super::syntax::{braced_length, unescaped};
use super::words::{index_in, matches, span_in, wrong_words};
use std::collections::HashSet;
use ule_core::error::{Error, Result};

/// `split` searches its marks at each character, and `lindex` splits a list again for each index.
/// The budget does not count either in full, so both are held far above what a real script needs.
const MARKS_LIMIT: usize = 64;
const INDICES_LIMIT: usize = 8;

pub fn split(list: &str) -> Result<Vec<String>> {
    let mut items = Vec::new();
    let mut rest = list.trim_start();
    while !rest.is_empty() {
        if let Some(after) = rest.strip_prefix("\\\n") {
            rest = after;
        } else if let Some(inside) = rest.strip_prefix('{') {
            let length = braced_length(inside)
                .ok_or_else(|| Error::new("a brace in a list is never closed"))?;
            items.push(inside[..length].into());
            rest = &inside[length + 1..];
        } else {
            let is_quoted = rest.starts_with('"');
            let mut characters = rest[usize::from(is_quoted)..].chars();
            let mut item = String::new();
            while let Some(character) =
                characters.next().filter(|&c| if is_quoted { c != '"' } else { !c.is_whitespace() })
            {
                match (character == '\\').then(|| characters.next()).flatten() {
                    Some('\n') if !is_quoted => break,
                    escaped => item.push(escaped.map_or(character, unescaped)),
                }
            }
            items.push(item);
            rest = characters.as_str();
        }
        rest = rest.trim_start();
    }
    Ok(items)
}

pub(super) fn extend(list: &mut String, items: impl IntoIterator<Item = impl AsRef<str>>) {
    let is_special = |c: char| c.is_whitespace() || "{}[]$\";\\".contains(c);
    for item in items {
        let item = item.as_ref();
        if !list.is_empty() {
            list.push(' ');
        }
        if !item.is_empty() && !item.contains(is_special) {
            *list += item;
        } else if braced_length(&format!("{item}}}")) == Some(item.len()) {
            *list += &format!("{{{item}}}");
        } else {
            let escaped = |c: char| {
                is_special(c).then_some('\\').into_iter().chain([if c == '\n' { 'n' } else { c }])
            };
            list.extend(item.chars().flat_map(escaped));
        }
    }
}

pub fn joined(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut list = String::new();
    extend(&mut list, items);
    list
}

/// None if it is not such a command. A timing tool's collections are lists here.
pub(super) fn command(name: &str, words: &[&str], budget: &mut Budget) -> Option<Result<String>> {
    const ON_ONE_LIST: [&str; 11] = [
        "llength",
        "sizeof_collection",
        "lindex",
        "index_collection",
        "lrange",
        "linsert",
        "lreplace",
        "lreverse",
        "join",
        "add_to_collection",
        "remove_from_collection",
    ];
    Some(match (name, words) {
        ("list", _) => Ok(joined(words)),
        ("concat", _) => Ok(words
            .iter()
            .map(|word| word.trim())
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ")),
        ("split", [text]) => Ok(joined(text.split([' ', '\t', '\n']))),
        ("split", [text, ""]) => Ok(joined(text.chars().map(String::from))),
        ("split", [text, marks]) if marks.len() < MARKS_LIMIT => {
            Ok(joined(text.split(|c| marks.contains(c))))
        }
        ("lsearch", [options @ .., list, pattern]) => budget
            .spend(list.len().saturating_mul(pattern.len()) / COMPARISONS_PER_STEP)
            .and_then(|()| search(options, list, pattern)),
        ("lsort", [options @ .., list]) => sorted(options, list),
        (_, [list, rest @ ..]) if ON_ONE_LIST.contains(&name) => {
            split(list).and_then(|items| on_list(name, items, rest, budget))
        }
        _ => return None,
    })
}

fn on_list(
    name: &str,
    mut items: Vec<String>,
    words: &[&str],
    budget: &mut Budget,
) -> Result<String> {
    budget.spend(items.len())?;
    let owned = |more: &[&str]| more.iter().map(|item| (*item).to_owned()).collect::<Vec<_>>();
    match (name, words) {
        ("llength" | "sizeof_collection", []) => return Ok(items.len().to_string()),
        ("lindex" | "index_collection", [index, deeper @ ..]) if deeper.len() < INDICES_LIMIT => {
            let index = usize::try_from(index_in(items.len(), index)?).ok();
            let item = index.and_then(|index| items.get(index)).cloned().unwrap_or_default();
            return if deeper.is_empty() {
                Ok(item)
            } else {
                on_list(name, split(&item)?, deeper, budget)
            };
        }
        ("join", [] | [_]) => {
            let between = words.first().unwrap_or(&" ");
            return budget
                .spend_bytes(items.len().saturating_mul(between.len()))
                .map(|()| items.join(between));
        }
        ("lrange", [first, last]) => items = items[span_in(items.len(), first, last)?].to_vec(),
        ("lreplace", [first, last, more @ ..]) => {
            drop(items.splice(span_in(items.len(), first, last)?, owned(more)))
        }
        ("linsert", [index, more @ ..]) => {
            let place = index_in(items.len() + 1, index)?.clamp(0, items.len() as i64) as usize;
            drop(items.splice(place..place, owned(more)));
        }
        ("lreverse", []) => items.reverse(),
        ("add_to_collection", [more] | [more, "-unique"]) => items.extend(split(more)?),
        ("remove_from_collection", [others]) => {
            let others: HashSet<_> = split(others)?.into_iter().collect();
            if others.iter().any(|other| !other.contains('#')) {
                return Err(Error::new(
                    "remove_from_collection takes what get_ports or the like gives, not names",
                ));
            }
            items.retain(|item| !others.contains(item));
        }
        _ => return Err(wrong_words(name)),
    }
    Ok(joined(items))
}

fn check_options(name: &str, options: &[&str], known: &[&str]) -> Result<()> {
    if options.iter().all(|option| known.contains(option)) {
        Ok(())
    } else {
        Err(wrong_words(name))
    }
}

fn search(options: &[&str], list: &str, pattern: &str) -> Result<String> {
    check_options("lsearch", options, &["-exact", "-glob", "-all", "-inline", "-not"])?;
    let has = |option: &str| options.contains(&option);
    let fits = |item: &str| {
        has("-not") != if has("-exact") { item == pattern } else { matches(pattern, item) }
    };
    let found = split(list)?.into_iter().enumerate().filter(|(_, item)| fits(item));
    let mut found =
        found.map(|(place, item)| if has("-inline") { item } else { place.to_string() });
    let lacking = if has("-inline") { "" } else { "-1" };
    Ok(if has("-all") { joined(found) } else { found.next().unwrap_or(lacking.into()) })
}

fn sorted(options: &[&str], list: &str) -> Result<String> {
    check_options(
        "lsort",
        options,
        &["-ascii", "-integer", "-real", "-increasing", "-decreasing", "-unique"],
    )?;
    let has = |option: &str| options.contains(&option);
    let mut items = split(list)?;
    items.sort();
    if has("-integer") || has("-real") {
        let value = |item: &String| item.parse().unwrap_or(f64::NAN);
        items.sort_by(|a, b| value(a).total_cmp(&value(b)));
    }
    if has("-unique") {
        items.dedup();
    }
    if has("-decreasing") {
        items.reverse();
    }
    Ok(joined(items))
}
