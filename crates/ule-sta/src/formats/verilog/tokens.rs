//! The words of a Verilog file once its directives have acted: `ifdef` branches are chosen, and
//! macros expanded.

use super::words::Words;
use std::collections::{BTreeSet, HashMap};
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::text::line_at;

/// Words that macros may unfold to in one file. A macro that uses itself ends here. A judgement: a
/// netlist has few macros, and this many words take 64 MB at most.
const MAX_EXPANDED: usize = 4_000_000;
/// Directives that mean nothing for timing, and take the rest of their line.
const IGNORED_LINES: [&str; 8] = [
    "timescale",
    "default_nettype",
    "unconnected_drive",
    "line",
    "pragma",
    "begin_keywords",
    "default_decay_time",
    "default_trireg_strength",
];
/// And those that stand alone.
const IGNORED_WORDS: [&str; 11] = [
    "celldefine",
    "endcelldefine",
    "resetall",
    "nounconnected_drive",
    "end_keywords",
    "suppress_faults",
    "nosuppress_faults",
    "enable_portfaults",
    "disable_portfaults",
    "delay_mode_path",
    "delay_mode_zero",
];

#[derive(Clone)]
struct Macro<'a> {
    parameters: Option<Vec<&'a str>>,
    body: Vec<&'a str>,
}

/// An `ifdef` that is still open.
struct Branch {
    offset: usize,
    is_taken: bool,
    /// An earlier branch was taken, or the whole lies in one that is not.
    is_settled: bool,
}

pub struct Tokens<'a> {
    words: Words<'a>,
    /// Empty at the end.
    pub next: &'a str,
    /// Words that come before the file's next, last first.
    pending: Vec<&'a str>,
    expanded: usize,
    macros: HashMap<&'a str, Macro<'a>>,
    branches: Vec<Branch>,
    /// The names that an `ifdef` asked for, and that were not defined.
    pub undefined: BTreeSet<&'a str>,
}

fn all_words(text: &str) -> Result<Vec<&str>> {
    let mut words = Words::new(text);
    let all = std::iter::from_fn(|| Some(words.next()).filter(|word| *word != Ok("")));
    // A backslash alone joins two lines.
    all.filter(|word| *word != Ok("\\")).collect()
}

impl<'a> Tokens<'a> {
    /// Each of `defines` is `NAME` or `NAME=TEXT`.
    pub fn new(text: &'a str, defines: &'a [String]) -> Result<Self> {
        let mut tokens = Self {
            words: Words::new(text),
            next: "",
            pending: Vec::new(),
            expanded: 0,
            macros: HashMap::new(),
            branches: Vec::new(),
            undefined: BTreeSet::new(),
        };
        for define in defines {
            let (name, body) = define.split_once('=').unwrap_or((define, "1"));
            tokens.macros.insert(name, Macro { parameters: None, body: all_words(body)? });
        }
        tokens.take()?;
        Ok(tokens)
    }

    /// Where the next token is, or the macro that it came from.
    pub(crate) fn offset(&self) -> usize {
        self.words.offset
    }

    pub fn line(&self) -> String {
        line_at(self.words.text, self.offset())
    }

    pub(crate) fn fault(&self, cause: impl Into<String>) -> Error {
        self.words.fault(cause)
    }

    /// Whether an attribute has marked a black box since this was last asked.
    pub(crate) fn take_black_box_mark(&mut self) -> bool {
        std::mem::take(&mut self.words.saw_black_box)
    }

    /// The line of the first `translate_off`, if there was one.
    pub(crate) fn untranslated(&self) -> Option<String> {
        self.words.first_untranslated.map(|offset| line_at(self.words.text, offset))
    }

    fn word(&mut self) -> Result<&'a str> {
        self.pending.pop().map_or_else(|| self.words.next(), Ok)
    }

    fn is_reading(&self) -> bool {
        self.branches.last().is_none_or(|branch| branch.is_taken)
    }

    pub fn take(&mut self) -> Result<&'a str> {
        loop {
            let word = self.word()?;
            if let Some(directive) = word.strip_prefix('`') {
                self.act(directive)?;
            } else if let Some(open) = self.branches.last().filter(|_| word.is_empty()) {
                return Err(Error::at(
                    line_at(self.words.text, open.offset),
                    "this `ifdef has no `endif",
                ));
            } else if self.is_reading() {
                return Ok(std::mem::replace(&mut self.next, word));
            }
        }
    }

    /// Makes tokens that were taken the next ones again.
    pub(crate) fn put_back(&mut self, taken: Vec<&'a str>) {
        for token in taken.into_iter().rev() {
            self.pending.push(std::mem::replace(&mut self.next, token));
        }
    }

    fn act(&mut self, directive: &'a str) -> Result<()> {
        match directive {
            "ifdef" | "ifndef" => {
                self.branches.push(Branch {
                    offset: self.offset(),
                    is_taken: false,
                    is_settled: !self.is_reading(),
                });
                self.branch(directive)
            }
            "elsif" | "else" => self.branch(directive),
            "endif" => {
                self.branches.pop().map(drop).ok_or_else(|| self.fault("this `endif has no `ifdef"))
            }
            "define" if !self.is_reading() => Ok(_ = self.words.rest_of_line()),
            _ if !self.is_reading() || IGNORED_WORDS.contains(&directive) => Ok(()),
            _ if IGNORED_LINES.contains(&directive) => self.skip_arguments(directive),
            "define" => self.define(),
            "undef" => self.word().map(|name| _ = self.macros.remove(name)),
            "include" => Err(Error::new(format!(
                "{} has an `include`, which is not followed; put the text of {} in its place",
                self.line(),
                quoted(self.word()?.trim_matches('"'))
            ))),
            name => self.expand(name),
        }
    }

    /// A module may start on the line of a directive, and so may a comment that runs on past that
    /// line.
    fn skip_arguments(&mut self, directive: &str) -> Result<()> {
        if ["line", "pragma"].contains(&directive) {
            self.words.rest_of_line();
            return Ok(());
        }
        let is_time = |word: &str| {
            word.starts_with(char::is_numeric)
                || word == "/"
                || (word.len() <= 2 && word.ends_with('s'))
        };
        let mut word = self.word()?;
        if directive == "timescale" {
            while is_time(word) {
                word = self.word()?;
            }
            self.pending.push(word);
        }
        Ok(())
    }

    fn branch(&mut self, directive: &str) -> Result<()> {
        let name = if directive == "else" { None } else { Some(self.word()?) };
        let missing = name.filter(|name| !self.macros.contains_key(name));
        let Some(branch) = self.branches.last_mut() else {
            return Err(self.fault(format!("this `{directive} has no `ifdef")));
        };
        branch.is_settled |= branch.is_taken;
        branch.is_taken = !branch.is_settled && missing.is_some() == (directive == "ifndef");
        self.undefined.extend(missing.filter(|_| !branch.is_settled));
        Ok(())
    }

    fn define(&mut self) -> Result<()> {
        let name = self.words.next()?;
        let line = self.words.rest_of_line();
        let (parameters, body) = match line.strip_prefix('(').and_then(|rest| rest.split_once(')'))
        {
            Some((names, body)) => (Some(names.split(',').map(str::trim).collect()), body),
            None => (None, line),
        };
        let body = all_words(body)
            .map_err(|_| self.fault("a comment in a `define must end on its line"))?;
        self.macros.insert(name, Macro { parameters, body });
        // An include guard asks for a name only to define it.
        self.undefined.remove(name);
        Ok(())
    }

    fn expand(&mut self, name: &str) -> Result<()> {
        let unknown =
            || self.fault(format!("the macro {} is not defined", quoted(&format!("`{name}"))));
        let Macro { parameters, body } = self.macros.get(name).cloned().ok_or_else(unknown)?;
        let arguments = if parameters.is_some() { self.arguments()? } else { Vec::new() };
        for word in body.iter().rev() {
            let place = parameters.iter().flatten().position(|parameter| parameter == word);
            let words = place
                .and_then(|place| arguments.get(place))
                .map_or(std::slice::from_ref(word), Vec::as_slice);
            self.expanded += 1 + words.len();
            if self.expanded > MAX_EXPANDED {
                return Err(self.fault(
                    "macros unfold to more than the limit of 4,000,000 words; does one use itself?",
                ));
            }
            self.pending.extend(words.iter().rev());
        }
        Ok(())
    }

    fn arguments(&mut self) -> Result<Vec<Vec<&'a str>>> {
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut depth = 0usize;
        if self.word()? != "(" {
            return Err(self.fault("this macro needs its arguments, in brackets"));
        }
        loop {
            match self.word()? {
                "" => return Err(self.fault("a macro's arguments are never closed")),
                end @ ("," | ")") if depth == 0 => {
                    arguments.push(std::mem::take(&mut argument));
                    if end == ")" {
                        return Ok(arguments);
                    }
                }
                word => {
                    depth = nested(depth, word);
                    argument.push(word);
                }
            }
        }
    }

    pub(crate) fn accept(&mut self, token: &str) -> Result<bool> {
        Ok(self.next == token && self.take().map(|_| true)?)
    }

    /// Names what is there, and what was wanted.
    pub(crate) fn unexpected(&self, wanted: &str) -> Error {
        match self.next {
            "" => self.fault(format!("the file ends where {wanted} should be; it may be cut off")),
            found => Error::new(format!(
                "{} has {} where {wanted} should be",
                self.line(),
                quoted(found)
            )),
        }
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.accept(token)? { Ok(()) } else { Err(self.unexpected(&quoted(token))) }
    }

    pub(crate) fn is_at_name(&self) -> bool {
        self.next.starts_with(|c: char| c.is_alphabetic() || "_\\".contains(c))
    }

    /// `\a ` is the same name as `a`, but `\a[0] ` is not a bit of it, so that one keeps its
    /// backslash.
    pub fn name(&mut self) -> Result<&'a str> {
        if !self.is_at_name() {
            return Err(self.unexpected("a name"));
        }
        self.take()
            .map(|name| name.strip_prefix('\\').filter(|name| !name.ends_with(']')).unwrap_or(name))
    }

    /// The tokens before the first of `ends` that lies outside any brackets.
    pub(crate) fn until(&mut self, ends: &[&str]) -> Result<Vec<&'a str>> {
        let mut taken = Vec::new();
        let mut depth = 0;
        let mut open_choices = 0;
        loop {
            // The colon of `a ? b : c` ends nothing.
            let is_in_choice = self.next == ":" && open_choices > 0;
            if depth == 0 && ends.contains(&self.next) && !is_in_choice {
                return Ok(taken);
            }
            if ["", ";", "endmodule"].contains(&self.next) {
                return Err(self.unexpected(&quoted(ends[0])));
            }
            open_choices = open_choices + usize::from(self.next == "?") - usize::from(is_in_choice);
            depth = nested(depth, self.next);
            taken.push(self.take()?);
        }
    }
}

/// The depth of brackets after a word.
fn nested(depth: usize, word: &str) -> usize {
    match word {
        "(" | "[" | "{" => depth + 1,
        ")" | "]" | "}" => depth.saturating_sub(1),
        _ => depth,
    }
}
