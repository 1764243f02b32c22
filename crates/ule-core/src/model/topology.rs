//! The standard gates, and the logical effort and parasitic delay that follow from their
//! transistors. The definitions are those of Sutherland, Sproull and Harris, *Logical Effort*
//! (1999).

use super::transistors::{Control, Network, Networks, Width, Widths};
use crate::error::{Error, Result, quoted};
use std::cell::RefCell;

/// Far more than a real gate has. A multiplexer's selects double it, and all must fit a `u8`.
const MAX_INPUTS: u8 = 64;
/// With up to 9 inputs in each, an AOI stays within [`MAX_INPUTS`].
const MAX_GROUPS: usize = 6;

/// Logical effort g, and parasitic delay p in τ.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Effort {
    pub g: f64,
    pub p: f64,
}

/// A static CMOS gate, sized to drive like an inverter of the same size x.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Topology {
    Inv,
    Nand(u8),
    Nor(u8),
    Xor,
    Xnor,
    Mux(u8),
    Aoi(Groups),
    Oai(Groups),
}

/// The number of inputs in each AND group of an AOI, or OR group of an OAI; unused places are 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Groups([u8; MAX_GROUPS]);

impl Groups {
    fn parse(digits: &str) -> Option<Self> {
        let valid = (2..=MAX_GROUPS).contains(&digits.len())
            && digits.bytes().all(|d| (b'1'..=b'9').contains(&d));
        valid.then(|| {
            Self(std::array::from_fn(|i| digits.as_bytes().get(i).map_or(0, |d| d - b'0')))
        })
    }

    pub fn sizes(self) -> impl Iterator<Item = u8> {
        self.0.into_iter().take_while(|&inputs| inputs > 0)
    }

    fn inputs(self) -> usize {
        self.sizes().map(usize::from).sum()
    }

    /// Each group in series, beside the others. The smallest comes first, so that the dual has it
    /// next to the output.
    fn network(self) -> Network {
        let mut sizes: Vec<_> = self.sizes().collect();
        sizes.sort_unstable();
        let mut inputs = (0..).map(Network::input);
        Network::Parallel(
            sizes
                .iter()
                .map(|&size| Network::Series(inputs.by_ref().take(size.into()).collect()))
                .collect(),
        )
    }

    /// The first of the largest group, as `network` numbers them.
    fn slowest_input(self) -> u8 {
        self.sizes().sum::<u8>() - self.sizes().max().unwrap_or(0)
    }
}

impl From<Topology> for String {
    fn from(topology: Topology) -> Self {
        topology.name()
    }
}

impl TryFrom<String> for Topology {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        Self::parse(&name)
    }
}

impl Topology {
    /// Reads `nand3`, `AOI21` and the like, in any letter case.
    pub fn parse(name: &str) -> Result<Self> {
        let lower = name.trim().to_ascii_lowercase();
        let (family, digits) =
            lower.split_at(lower.find(|c: char| c.is_ascii_digit()).unwrap_or(lower.len()));
        let unknown = |advice: &str| Error::new(format!("unknown gate {}; {advice}", quoted(name)));
        let inputs = || {
            let count = digits.parse().ok().filter(|count| (2..=MAX_INPUTS).contains(count));
            count.ok_or_else(|| {
                unknown(&format!("give it 2 to {MAX_INPUTS} inputs, as in {family}2"))
            })
        };
        let groups = || {
            let advice =
                format!("give it 2 to {MAX_GROUPS} groups, one digit each, as in {family}21");
            Groups::parse(digits).ok_or_else(|| unknown(&advice))
        };
        Ok(match (family, digits) {
            ("inv", "") => Self::Inv,
            ("nand", _) => Self::Nand(inputs()?),
            ("nor", _) => Self::Nor(inputs()?),
            ("mux", _) => Self::Mux(inputs()?),
            ("xor", "2") => Self::Xor,
            ("xnor", "2") => Self::Xnor,
            ("aoi", _) => Self::Aoi(groups()?),
            ("oai", _) => Self::Oai(groups()?),
            _ => {
                return Err(unknown(
                    "use inv, nandN, norN, xor2, xnor2, muxN, aoi21, oai22 or the like, or give g and p",
                ));
            }
        })
    }

    /// The name in files: `nand3`.
    pub fn name(self) -> String {
        let digits =
            |groups: Groups| groups.sizes().map(|n| char::from(b'0' + n)).collect::<String>();
        match self {
            Self::Inv => "inv".into(),
            Self::Nand(n) => format!("nand{n}"),
            Self::Nor(n) => format!("nor{n}"),
            Self::Xor => "xor2".into(),
            Self::Xnor => "xnor2".into(),
            Self::Mux(n) => format!("mux{n}"),
            Self::Aoi(groups) => format!("aoi{}", digits(groups)),
            Self::Oai(groups) => format!("oai{}", digits(groups)),
        }
    }

    /// The family and the digits that may be chosen, if any may: `("aoi", "21")`.
    pub fn variable_part(self) -> Option<(String, String)> {
        let mut family =
            Some(self.name()).filter(|_| !matches!(self, Self::Inv | Self::Xor | Self::Xnor))?;
        let digits = family.split_off(family.find(|c: char| c.is_ascii_digit())?);
        Some((family, digits))
    }

    pub fn networks(self) -> Networks {
        let stack = |inputs: u8| Network::Series((0..inputs).map(Network::input).collect());
        let pulling_down = |pull_down: Network, slowest_input| Networks {
            pull_up: pull_down.dual(),
            pull_down,
            slowest_input,
        };
        match self {
            Self::Inv => pulling_down(stack(1), 0),
            Self::Nand(inputs) => pulling_down(stack(inputs), 0),
            Self::Nor(inputs) => pulling_down(stack(inputs).dual(), 0),
            Self::Aoi(groups) => pulling_down(groups.network(), groups.slowest_input()),
            Self::Oai(groups) => pulling_down(groups.network().dual(), groups.slowest_input()),
            // Each data input has a select, and those come after the data.
            Self::Mux(inputs) => {
                selected((0..inputs).map(|data| (inputs + data, false, Network::input(data))))
            }
            // The second input selects the first, or its complement.
            Self::Xor => selected(
                [(1, false, Network::input(0)), (1, true, Network::complement(0))].into_iter(),
            ),
            Self::Xnor => selected(
                [(1, true, Network::input(0)), (1, false, Network::complement(0))].into_iter(),
            ),
        }
    }

    /// The widths are asked for at every stage of every edit, so those of the gates in use are
    /// kept.
    fn widths(self) -> Widths {
        /// More kinds than a design is likely to have, and few enough to search one by one.
        const MOST_KEPT: usize = 64;
        thread_local! {
            static KEPT: RefCell<Vec<(Topology, Widths)>> = const { RefCell::new(Vec::new()) };
        }
        KEPT.with_borrow_mut(|kept| {
            if let Some((_, widths)) = kept.iter().find(|(topology, _)| *topology == self) {
                return *widths;
            }
            let widths = self.networks().widths();
            kept.truncate(MOST_KEPT - 1);
            kept.push((self, widths));
            widths
        })
    }

    /// Widths of the NMOS and PMOS on one rail of the slowest input, in unit-inverter NMOS widths,
    /// at size 1.
    pub fn pin_widths(self, pn_ratio: f64) -> (f64, f64) {
        let Width { nmos, pmos } = self.widths().on_rail;
        (nmos, pmos * pn_ratio)
    }

    /// g is the width on the slowest input, and p/p_inv the width on the output, each over an
    /// inverter's.
    pub fn effort(self, pn_ratio: f64, p_inv: f64) -> Effort {
        let widths = self.widths();
        Effort {
            g: widths.on_input.over_inverter(pn_ratio),
            p: widths.on_output.over_inverter(pn_ratio) * p_inv,
        }
    }

    /// The width of all its transistors at size 1, over a unit inverter's.
    pub fn area(self, pn_ratio: f64) -> f64 {
        self.widths().total.over_inverter(pn_ratio)
    }

    /// For each input of its networks. The largest group of an AOI has the first letters, as its
    /// name has.
    pub(crate) fn input_names(self) -> Vec<String> {
        let count = self.inputs();
        let letter = |place: usize| {
            if count <= 26 {
                char::from(b'A' + place as u8).into()
            } else {
                format!("A{}", place + 1)
            }
        };
        match self {
            Self::Mux(_) => ["D", "S"]
                .iter()
                .flat_map(|kind| (0..count).map(move |arm| format!("{kind}{arm}")))
                .collect(),
            Self::Aoi(groups) | Self::Oai(groups) => {
                let mut sizes: Vec<_> = groups.sizes().map(usize::from).collect();
                sizes.sort_unstable();
                let mut names = Vec::new();
                for (place, &size) in sizes.iter().enumerate() {
                    let larger: usize = sizes.iter().filter(|&&other| other > size).sum();
                    let first = larger
                        + size * sizes[..place].iter().filter(|&&other| other == size).count();
                    names.extend((first..first + size).map(letter));
                }
                names
            }
            _ => (0..count).map(letter).collect(),
        }
    }

    /// Data inputs; a multiplexer's selects do not count.
    pub fn inputs(self) -> usize {
        match self {
            Self::Inv => 1,
            Self::Xor | Self::Xnor => 2,
            Self::Nand(n) | Self::Nor(n) | Self::Mux(n) => n.into(),
            Self::Aoi(groups) | Self::Oai(groups) => groups.inputs(),
        }
    }
}

/// Tri-state inverters on one output. Each arm has its select input, whether that is active low,
/// and its data.
fn selected(arms: impl Iterator<Item = (u8, bool, Network)> + Clone) -> Networks {
    let network = |is_pull_up: bool| {
        let arm = |(input, is_active_low, data): (u8, bool, Network)| {
            let select =
                Network::Transistor(Control { input, is_complement: is_active_low != is_pull_up });
            Network::Series(vec![select, data])
        };
        Network::Parallel(arms.clone().map(arm).collect())
    };
    Networks { pull_down: network(false), pull_up: network(true), slowest_input: 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_effort(name: &str, pn_ratio: f64, g: f64, p: f64) {
        let effort = Topology::parse(name).unwrap().effort(pn_ratio, 1.0);
        assert!((effort.g - g).abs() < 1e-12 && (effort.p - p).abs() < 1e-12, "{name}: {effort:?}");
    }

    #[test]
    fn efforts_are_the_textbook_ones() {
        assert_effort("inv", 2.0, 1.0, 1.0);
        assert_effort("nand4", 2.0, 2.0, 4.0);
        assert_effort("nor3", 2.0, 7.0 / 3.0, 3.0);
        assert_effort("xnor2", 2.0, 4.0, 4.0);
        assert_effort("mux8", 2.0, 2.0, 16.0);
        assert_effort("aoi21", 2.0, 2.0, 7.0 / 3.0);
        assert_effort("aoi22", 2.0, 2.0, 4.0);
        assert_effort("oai21", 2.0, 2.0, 8.0 / 3.0);
    }

    #[test]
    fn equal_widths_make_nand_and_nor_alike() {
        assert_effort("nand2", 1.0, 1.5, 2.0);
        assert_effort("nor2", 1.0, 1.5, 2.0);
    }

    #[test]
    fn an_aoi_of_single_inputs_is_a_nor() {
        let (aoi, nor) = (Topology::parse("aoi111").unwrap(), Topology::Nor(3));
        assert_eq!(aoi.effort(2.0, 1.0), nor.effort(2.0, 1.0));
        assert!((aoi.area(2.0) - 7.0).abs() < 1e-12 && (nor.area(2.0) - 7.0).abs() < 1e-12);
    }

    #[test]
    fn names_are_read_in_any_case_and_nonsense_is_refused() {
        assert_eq!(Topology::parse(" AOI221 ").unwrap().name(), "aoi221");
        for name in [
            "", "nand", "nand1", "nand999", "nand2x", "xor3", "aoi2", "aoi20", "inv2", "and2",
            "nör2",
        ] {
            assert!(Topology::parse(name).is_err(), "{name}");
        }
    }
}
