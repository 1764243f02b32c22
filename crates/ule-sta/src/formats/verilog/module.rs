//! A structural Verilog module, as it is written.

use super::constant::Constant;
use std::collections::BTreeSet;
use ule_core::error::Error;

/// `[7:0]`, or `[3]` as 3 to 3.
pub type Range<'a> = (Constant<'a>, Constant<'a>);

pub enum Select<'a> {
    Range(Range<'a>),
    /// `[start +: width]`, or with `-:` if it goes down.
    Part {
        start: Constant<'a>,
        width: Constant<'a>,
        goes_down: bool,
    },
}

/// What can stand for some nets.
pub enum Nets<'a> {
    Named(&'a str, Option<Box<Select<'a>>>),
    /// It has no value if some bit is `x` or `z`.
    Literal {
        width: Option<usize>,
        value: Option<u128>,
    },
    Joined(Vec<Nets<'a>>),
    Repeated(Constant<'a>, Box<Nets<'a>>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Direction {
    Input,
    Output,
    Inout,
}

pub struct Declaration<'a> {
    pub offset: usize,
    pub name: &'a str,
    pub direction: Option<Direction>,
    pub range: Option<Range<'a>>,
}

pub struct Parameter<'a> {
    pub name: &'a str,
    pub value: Constant<'a>,
    /// Its bits, if it is unsigned and they are stated.
    pub range: Option<Range<'a>>,
    /// No instance can set it.
    pub is_local: bool,
}

pub struct Assign<'a> {
    pub offset: usize,
    pub target: Nets<'a>,
    pub source: Nets<'a>,
}

/// A value that is given by a name, or else by its place in a list.
pub type Given<'a, T> = (Option<&'a str>, T);

pub struct Instance<'a> {
    pub offset: usize,
    /// A cell's or a module's name.
    pub kind: &'a str,
    pub name: &'a str,
    pub array: Option<Box<Range<'a>>>,
    pub parameters: Vec<Given<'a, Constant<'a>>>,
    pub connections: Vec<Given<'a, Option<Nets<'a>>>>,
    /// `.*` joins every other port to the net of its own name.
    pub has_wildcard: bool,
}

#[derive(Default)]
pub struct Module<'a> {
    pub offset: usize,
    /// A user-defined primitive, which is never the top module.
    pub is_primitive: bool,
    pub name: &'a str,
    /// In order. Each has its name outside, and its nets inside.
    pub ports: Vec<Given<'a, Option<Nets<'a>>>>,
    pub parameters: Vec<Parameter<'a>>,
    pub declarations: Vec<Declaration<'a>>,
    pub assigns: Vec<Assign<'a>>,
    pub instances: Vec<Instance<'a>>,
    /// `defparam`: an instance, its parameter and the value.
    pub settings: Vec<(&'a str, &'a str, Constant<'a>)>,
    pub is_marked_black_box: bool,
    /// Why it was not read to its end. That matters only if it is used: a library cell's model need
    /// not be.
    pub fault: Option<Error>,
    /// The words after that fault, among which are any modules that it uses.
    pub unread: BTreeSet<&'a str>,
}

impl Module<'_> {
    /// Only its ports are known.
    pub(crate) fn is_black_box(&self) -> bool {
        self.is_marked_black_box
            || (self.fault.is_none() && self.instances.is_empty() && self.assigns.is_empty())
    }
}
