//! The delay models. Each is one file, which has a constant `MODEL`, and one line in the list
//! below.

use super::model::{DelayModel, Needs};
use crate::error::{Error, Result, quoted};
use crate::model::{Gate, Technology};

/// Declares the models' modules, and lists them in the order in which they are offered.
macro_rules! models {
    ($($file:ident,)*) => {
        $(pub mod $file;)*

        impl Model {
            pub const ALL: &[Self] = &[$(Self(&$file::MODEL),)*];
        }
    };
}

models! {
    ule,
    xle,
    physical,
    tables,
}

/// One of the listed models.
#[derive(Clone, Copy)]
pub struct Model(&'static dyn DelayModel);

impl Model {
    pub const ULE: Self = Self(&ule::MODEL);
    pub const XLE: Self = Self(&xle::MODEL);
    pub const PHYSICAL: Self = Self(&physical::MODEL);
    pub const TABLES: Self = Self(&tables::MODEL);

    pub fn label(self) -> &'static str {
        self.about().label
    }

    pub fn needs(self) -> Needs {
        self.about().needs
    }

    /// An error says what is lacking, and where to get it.
    pub fn check_gate(self, gate: &Gate, position: u8, technology: &Technology) -> Result<()> {
        let label = || quoted(&gate.label());
        match self.needs() {
            Needs::Cells if gate.cell().is_none() => Err(Error::new(format!(
                "{} is not a library cell, and no library gives one for it",
                label()
            ))),
            Needs::Fit if matches!(gate, Gate::Built(_)) => Err(Error::new(format!(
                "{} has a function, widths, a skew or a style of its own, and only plain standard gates are fitted",
                label()
            ))),
            Needs::Fit if technology.fitted(gate, position).is_none() => {
                let fitted = technology.fit.iter().flat_map(|fit| &fit.gates);
                let mut names: Vec<_> = fitted.map(|fit| fit.gate.name()).collect();
                names.dedup();
                Err(Error::new(format!(
                    "the technology has no fit for {}; it has {}",
                    label(),
                    names.join(", ")
                )))
            }
            _ => Ok(()),
        }
    }

    pub fn check_technology(self, technology: &Technology) -> Result<()> {
        if self.needs() == Needs::Fit && technology.fit.is_none() {
            return Err(Error::new(
                "this model needs a technology that is fitted to SPICE, such as ptm-65nm, or one from ule calibrate",
            ));
        }
        self.check(technology)
    }
}

impl std::ops::Deref for Model {
    type Target = dyn DelayModel;

    fn deref(&self) -> &Self::Target {
        self.0
    }
}

impl Default for Model {
    fn default() -> Self {
        Self::ULE
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.about().key == other.about().key
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.about().key)
    }
}

impl serde::Serialize for Model {
    fn serialize<S: serde::Serializer>(
        &self,
        serializer: S,
    ) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self.about().key)
    }
}

impl<'de> serde::Deserialize<'de> for Model {
    fn deserialize<D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> std::result::Result<Self, D::Error> {
        let key = String::deserialize(deserializer)?;
        let found = Self::ALL.iter().find(|model| model.about().key == key);
        found.copied().ok_or_else(|| {
            serde::de::Error::custom(format!("there is no delay model called {}", quoted(&key)))
        })
    }
}
