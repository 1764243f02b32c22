//! Liberty's Boolean functions, as truth tables.

use ule_core::error::{Error, Result, quoted};
use ule_core::model::Topology;

/// A table doubles with each variable. Twelve give 4,096 rows, and hold an eight-way multiplexer.
const MAX_VARIABLES: usize = 12;
/// Each token costs a pass over the rows, and each bracket some stack. Both limits are judgements,
/// far above what a standard cell needs.
const MAX_TOKENS: usize = 2000;
const MAX_DEPTH: usize = 50;

/// Bit k of a row's number is the level of variable k. Variables are in order of name.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Truth {
    pub variables: Vec<String>,
    pub rows: Vec<bool>,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_[].$<>".contains(c)
}

struct Evaluator<'a> {
    tokens: std::iter::Peekable<std::vec::IntoIter<&'a str>>,
    variables: &'a [String],
}

impl Evaluator<'_> {
    /// Liberty binds NOT tightest, then XOR, then AND, then OR. Two operands side by side are
    /// ANDed.
    fn level(&mut self, level: usize, depth: usize) -> Option<Vec<bool>> {
        const OPERATORS: [&[&str]; 3] = [&["+", "|"], &["*", "&"], &["^"]];
        let Some(operators) = OPERATORS.get(level) else { return self.operand(depth) };
        let mut rows = self.level(level + 1, depth)?;
        let is_operand = |token: &&str| token.starts_with(|c| is_in_name(c) || "(!~".contains(c));
        while self.tokens.next_if(|token| operators.contains(token)).is_some()
            || (level == 1 && self.tokens.peek().is_some_and(is_operand))
        {
            let other = self.level(level + 1, depth)?;
            for (row, other) in rows.iter_mut().zip(other) {
                *row = [*row | other, *row & other, *row ^ other][level];
            }
        }
        Some(rows)
    }

    fn operand(&mut self, depth: usize) -> Option<Vec<bool>> {
        let not = |rows: Vec<bool>| rows.into_iter().map(|row| !row).collect();
        let count = 1 << self.variables.len();
        let mut rows = match self.tokens.next().filter(|_| depth < MAX_DEPTH)? {
            "!" | "~" => not(self.operand(depth + 1)?),
            "(" => self.level(0, depth + 1).filter(|_| self.tokens.next() == Some(")"))?,
            constant @ ("0" | "1") => vec![constant == "1"; count],
            name => self
                .variables
                .iter()
                .position(|variable| variable == name)
                .map(|bit| (0..count).map(|row| row >> bit & 1 == 1).collect())?,
        };
        while self.tokens.next_if_eq(&"'").is_some() {
            rows = not(rows);
        }
        Some(rows)
    }
}

impl Truth {
    pub fn parse(function: &str) -> Result<Self> {
        let mut tokens = Vec::new();
        let mut rest = function;
        while let Some(first) = rest.chars().next().filter(|_| tokens.len() < MAX_TOKENS) {
            let token;
            (token, rest) = rest.split_at(if is_in_name(first) {
                rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())
            } else {
                first.len_utf8()
            });
            if !first.is_whitespace() && !"\\\"".contains(first) {
                tokens.push(token);
            }
        }
        let mut variables: Vec<_> = tokens
            .iter()
            .filter(|token| token.starts_with(is_in_name) && !["0", "1"].contains(token))
            .map(|&name| name.to_owned())
            .collect();
        variables.sort();
        variables.dedup();
        if variables.len() > MAX_VARIABLES || !rest.is_empty() {
            return Err(Error::new(format!(
                "{} is past the limit of {MAX_VARIABLES} inputs or {MAX_TOKENS} terms",
                quoted(function)
            )));
        }
        let mut evaluator =
            Evaluator { tokens: tokens.into_iter().peekable(), variables: &variables };
        let rows = evaluator.level(0, 0).filter(|_| evaluator.tokens.peek().is_none());
        rows.map(|rows| Self { variables, rows })
            .ok_or_else(|| Error::new(format!("{} is not a Boolean function", quoted(function))))
    }

    /// A variable that `level` does not know is low.
    pub fn at(&self, level: impl Fn(&str) -> bool) -> bool {
        self.rows[self
            .variables
            .iter()
            .enumerate()
            .map(|(bit, name)| usize::from(level(name)) << bit)
            .sum::<usize>()]
    }

    /// The rows with `input` low in which raising it changes the result. The result in such a row
    /// says if it inverts.
    pub(crate) fn sensitive_rows(&self, input: &str) -> impl Iterator<Item = usize> {
        let mask = self.variables.iter().position(|name| name == input).map_or(0, |bit| 1 << bit);
        (0..self.rows.len())
            .filter(move |row| row & mask == 0 && self.rows[*row] != self.rows[row | mask])
    }

    /// Whether `input` always inverts or never does; None if it can do both, or has no effect.
    pub(crate) fn inverts(&self, input: &str) -> Option<bool> {
        let first = self.rows[self.sensitive_rows(input).next()?];
        self.sensitive_rows(input).all(|row| self.rows[row] == first).then_some(first)
    }

    /// The standard gate with this function, and whether this is its complement.
    pub fn shape(&self) -> Option<(Topology, bool)> {
        let count = self.variables.len();
        let all = self.rows.len() - 1;
        if count == 2
            && self.rows[0] == self.rows[3]
            && self.rows[1] == self.rows[2]
            && self.rows[0] != self.rows[1]
        {
            return Some((if self.rows[0] { Topology::Xnor } else { Topology::Xor }, false));
        }
        let is_complement = !self.rows[0];
        let pulls_down = |row: usize| self.rows[row] == is_complement;
        let name =
            match (and_groups(count, pulls_down), and_groups(count, |row| !pulls_down(all & !row)))
            {
                (Some(_), _) if count == 1 => "inv".into(),
                (Some(groups), _) if groups.len() == 1 => format!("nand{count}"),
                (_, Some(groups)) if groups.len() == 1 => format!("nor{count}"),
                (Some(groups), _) => format!("aoi{}", groups.concat()),
                (_, Some(groups)) => format!("oai{}", groups.concat()),
                _ => return None,
            };
        Some((Topology::parse(&name).ok()?, is_complement))
    }
}

/// If `holds` is an OR of ANDs that use each input once: their sizes, largest first.
fn and_groups(inputs: usize, holds: impl Fn(usize) -> bool) -> Option<Vec<String>> {
    let is_least = |row: &usize| {
        holds(*row) && (0..inputs).all(|bit| row >> bit & 1 == 0 || !holds(row & !(1 << bit)))
    };
    let mut groups: Vec<usize> = (1..1 << inputs).filter(is_least).collect();
    let is_partition = groups.iter().map(|group| group.count_ones() as usize).sum::<usize>()
        == inputs
        && groups.iter().sum::<usize>() == (1 << inputs) - 1;
    groups.sort_by_key(|group| group.count_zeros());
    let agrees = || {
        (0..1 << inputs).all(|row| holds(row) == groups.iter().any(|group| row & group == *group))
    };
    (inputs > 0 && is_partition && agrees())
        .then(|| groups.iter().map(|group| group.count_ones().to_string()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_function_has_the_same_table_and_shape() {
        for (spellings, shape, is_complement) in [
            (&["!A", "A'", "(!A)", "A^1"][..], "inv", false),
            (&["A", "!!A"], "inv", true),
            (&["!(A B)", "(A*B)'", "!A | !B", "!B+!A"], "nand2", false),
            (&["A+B+C", "!(!A !B !C)"], "nor3", true),
            (&["!(A1 A2+B)", "(!A1&!B) | (!A2&!B)"], "aoi21", false),
            (&["!((A+B)(C+D))"], "oai22", false),
            (&["A^B", "A B' + A' B"], "xor2", false),
        ] {
            let truths: Vec<_> = spellings.iter().map(|text| Truth::parse(text).unwrap()).collect();
            assert!(truths.iter().all(|truth| *truth == truths[0]), "{spellings:?}");
            assert_eq!(truths[0].shape(), Some((Topology::parse(shape).unwrap(), is_complement)));
        }
        assert_eq!(Truth::parse("A B^C"), Truth::parse("A&(B^C)"));
        assert_eq!(Truth::parse("A !S + B S").unwrap().shape(), None);
        assert!(
            ["A +", "(A", "A)", "", &"(".repeat(1000)]
                .iter()
                .all(|text| Truth::parse(text).is_err())
        );
    }
}
