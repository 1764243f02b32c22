//! A script's variables. An array's element is a variable whose name ends in its index.

use super::budget::Budget;
use super::lists;
use super::words::{integer, wrong_words};
use std::collections::{BTreeMap, BTreeSet};
use ule_core::error::{Error, Result, quoted};

/// A running procedure's.
#[derive(Default)]
struct Frame {
    values: BTreeMap<String, String>,
    globals: BTreeSet<String>,
}

#[derive(Default)]
pub(super) struct Variables {
    global: BTreeMap<String, String>,
    frames: Vec<Frame>,
}

impl Variables {
    /// Where a variable is kept, and its name there.
    fn home<'n>(&mut self, name: &'n str) -> (&mut BTreeMap<String, String>, &'n str) {
        let array = name.split('(').next().unwrap_or(name);
        match self
            .frames
            .last_mut()
            .filter(|frame| !array.contains("::") && !frame.globals.contains(array))
        {
            Some(frame) => (&mut frame.values, name),
            None => (&mut self.global, name.trim_start_matches("::")),
        }
    }

    pub fn get(&mut self, name: &str) -> Result<&mut String> {
        let (values, key) = self.home(name);
        let hint = if key.starts_with("env(") { "; set it at the top of the file" } else { "" };
        values
            .get_mut(key)
            .ok_or_else(|| Error::new(format!("the variable {} has no value{hint}", quoted(name))))
    }

    /// It is made, with no text, if it is new.
    pub fn entry(&mut self, name: &str) -> &mut String {
        let (values, key) = self.home(name);
        values.entry(key.into()).or_default()
    }

    fn unset(&mut self, name: &str) {
        let elements: Vec<_> = self.indices(name).map(str::to_owned).collect();
        let (values, key) = self.home(name);
        values.remove(key);
        for index in elements {
            values.remove(&format!("{key}({index})"));
        }
    }

    fn indices(&mut self, array: &str) -> impl Iterator<Item = &str> + use<'_> {
        let (values, key) = self.home(array);
        let start = format!("{key}(");
        values
            .range(start.clone()..)
            .map_while(move |(name, _)| name.strip_prefix(&start)?.strip_suffix(')'))
    }

    fn make_global(&mut self, name: &str) {
        if let Some(frame) = self.frames.last_mut() {
            frame.globals.insert(name.into());
        }
    }

    /// None if it is not a command on variables. `append` and `lappend` give no value, since a copy
    /// at each turn of a loop would take quadratic time.
    pub fn command(
        &mut self,
        name: &str,
        words: &[&str],
        budget: &mut Budget,
    ) -> Option<Result<String>> {
        const NAMES: [&str; 9] =
            ["set", "unset", "global", "incr", "append", "lappend", "lassign", "info", "array"];
        NAMES.contains(&name).then(|| self.run(name, words, budget))
    }

    fn run(&mut self, name: &str, words: &[&str], budget: &mut Budget) -> Result<String> {
        match (name, words) {
            ("set", [name]) => return self.get(name).cloned(),
            ("set", [name, value]) => {
                *self.entry(name) = (*value).into();
                return Ok((*value).into());
            }
            ("incr", [name, step @ ..]) => {
                let variable = self.entry(name);
                let before = if variable.is_empty() { 0 } else { integer(variable)? };
                *variable =
                    before.saturating_add(integer(step.first().unwrap_or(&"1"))?).to_string();
                return Ok(variable.clone());
            }
            ("lassign", [list, names @ ..]) => {
                let mut items = lists::split(list)?.into_iter();
                for name in names {
                    *self.entry(name) = items.next().unwrap_or_default();
                }
                return Ok(lists::joined(items));
            }
            ("info" | "array", ["exists", name]) => {
                return Ok(u8::from(self.get(name).is_ok() || self.indices(name).next().is_some())
                    .to_string());
            }
            ("array", ["names", name]) => return Ok(lists::joined(self.indices(name))),
            ("array", ["set", name, pairs]) => {
                let items = lists::split(pairs)?;
                budget.spend_bytes(items.len().saturating_mul(name.len()))?;
                for pair in items.chunks_exact(2) {
                    *self.entry(&format!("{name}({})", pair[0])) = pair[1].clone();
                }
            }
            ("unset", names) | ("array", ["unset", names @ ..]) => {
                for name in names {
                    self.unset(name);
                }
            }
            ("global", names) => {
                for name in names {
                    self.make_global(name);
                }
            }
            ("append", [name, parts @ ..]) => self.entry(name).extend(parts.iter().copied()),
            ("lappend", [name, items @ ..]) => lists::extend(self.entry(name), items),
            _ => return Err(wrong_words(name)),
        }
        Ok(String::new())
    }

    pub fn enter(&mut self) {
        self.frames.push(Frame::default());
    }

    pub fn leave(&mut self) {
        self.frames.pop();
    }
}
