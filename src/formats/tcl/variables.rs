//! A script's variables. An array's element is a variable whose name ends in its index.

use crate::error::{Error, Result, quoted};
use std::collections::{BTreeMap, BTreeSet};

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
        match self.frames.last_mut().filter(|frame| !array.contains("::") && !frame.globals.contains(array)) {
            Some(frame) => (&mut frame.values, name),
            None => (&mut self.global, name.trim_start_matches("::")),
        }
    }

    pub fn get(&mut self, name: &str) -> Result<&mut String> {
        let (values, own) = self.home(name);
        let hint = if own.starts_with("env(") { "; set it at the top of the file" } else { "" };
        values.get_mut(own).ok_or_else(|| Error::new(format!("the variable {} has no value{hint}", quoted(name))))
    }

    /// It is made, with no text, if it is new.
    pub fn entry(&mut self, name: &str) -> &mut String {
        let (values, own) = self.home(name);
        values.entry(own.into()).or_default()
    }

    pub fn unset(&mut self, name: &str) {
        let elements = self.indices(name);
        let (values, own) = self.home(name);
        values.remove(own);
        elements.iter().for_each(|index| _ = values.remove(&format!("{own}({index})")));
    }

    pub fn indices(&mut self, array: &str) -> Vec<String> {
        let (values, own) = self.home(array);
        let start = format!("{own}(");
        let indices = values.range(start.clone()..).map_while(|(name, _)| name.strip_prefix(&start)?.strip_suffix(')'));
        indices.map(str::to_owned).collect()
    }

    pub fn make_global(&mut self, name: &str) {
        self.frames.last_mut().into_iter().for_each(|frame| _ = frame.globals.insert(name.into()));
    }

    pub fn enter(&mut self) {
        self.frames.push(Frame::default());
    }

    pub fn leave(&mut self) {
        self.frames.pop();
    }
}
