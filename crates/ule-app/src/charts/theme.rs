//! Colours by role. Each is readable as text on its theme's paper.

use serde::{Deserialize, Serialize};

pub const FONT: &str = "Inter, system-ui, sans-serif";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum Theme {
    #[default]
    Light,
    Dark,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Ink {
    Text,
    Muted,
    Grid,
    Paper,
    Highlight,
    Le,
    Ule,
    Teal,
    Violet,
    Olive,
    Brick,
    /// Sizes that are being tried.
    Trial,
    /// From 0 to 1 along a family of curves.
    Ramp(f64),
}

impl Ink {
    /// A wire layer's colour, or the nth of a set of unlike things.
    pub fn nth(index: usize) -> Self {
        [Self::Teal, Self::Violet, Self::Trial, Self::Muted, Self::Text][index % 5]
    }

    /// A stage's colour, on its waveform and on its wire. Seven is prime, so every second or third
    /// stage has them all too.
    pub(crate) fn of_stage(index: usize) -> Self {
        [Self::Olive, Self::Teal, Self::Violet, Self::Trial, Self::Ule, Self::Brick, Self::Text]
            [index % 7]
    }
}

pub fn css_colour([red, green, blue]: [u8; 3]) -> String {
    format!("#{:06x}", u32::from_be_bytes([0, red, green, blue]))
}

impl Theme {
    pub(crate) fn rgb(self, ink: Ink) -> [u8; 3] {
        let (light, dark): (u32, u32) = match ink {
            Ink::Text => (0x1b2330, 0xe6eaf0),
            Ink::Muted => (0x5a6577, 0xa3adbd),
            Ink::Grid => (0xe2e6ec, 0x323b49),
            Ink::Paper => (0xffffff, 0x1a202a),
            Ink::Highlight => (0xe9f0fd, 0x24334d),
            Ink::Le => (0xb34a0c, 0xf5a05c),
            Ink::Ule => (0x1d5fc4, 0x7db1ff),
            Ink::Teal => (0x17756a, 0x56c7b6),
            Ink::Violet => (0x7150bd, 0xb9a0f5),
            Ink::Olive => (0x7d6a00, 0xd9c455),
            Ink::Brick => (0xb8321f, 0xff9482),
            Ink::Trial => (0xb8256f, 0xf58bc0),
            Ink::Ramp(share) => {
                let ends =
                    [Ink::Teal, Ink::Ule, Ink::Trial].map(|ink| self.rgb(ink).map(f64::from));
                let (from, to, share) =
                    if share < 0.5 { (0, 1, share * 2.0) } else { (1, 2, share * 2.0 - 1.0) };
                return std::array::from_fn(|i| {
                    (ends[from][i] + (ends[to][i] - ends[from][i]) * share) as u8
                });
            }
        };
        let [_, red, green, blue] = (if self == Self::Light { light } else { dark }).to_be_bytes();
        [red, green, blue]
    }

    pub fn css(self, ink: Ink) -> String {
        css_colour(self.rgb(ink))
    }

    /// The same colours for the style sheet.
    pub fn css_variables(self) -> String {
        let inks = [
            ("text", Ink::Text),
            ("muted", Ink::Muted),
            ("grid", Ink::Grid),
            ("paper", Ink::Paper),
            ("highlight", Ink::Highlight),
            ("le", Ink::Le),
            ("ule", Ink::Ule),
            ("teal", Ink::Teal),
            ("trial", Ink::Trial),
        ];
        inks.map(|(name, ink)| format!("--{name}:{};", self.css(ink))).concat()
    }
}
