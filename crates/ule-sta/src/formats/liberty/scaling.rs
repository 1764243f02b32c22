//! Liberty's k-factors, which scale a library from its nominal conditions to its default operating
//! conditions.
//!
//! A value is multiplied by 1 + k·(operating − nominal) for each of the process, the voltage and
//! the temperature.

use super::syntax::Group;
use ule_core::error::{Error, Result, quoted};

/// The name of each condition in a k-factor, and in a set of conditions.
const CONDITIONS: [(&str, &str); 3] =
    [("process", "process"), ("volt", "voltage"), ("temp", "temperature")];
const TABLES: [&str; 4] = ["cell_rise", "cell_fall", "rise_transition", "fall_transition"];
/// No corner changes a delay a thousand times, so a factor outside this is a fault in the library.
const BELIEVABLE: std::ops::RangeInclusive<f64> = 1e-3..=1e3;

/// Operating less nominal, for each of the conditions.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Corner([f64; 3]);

/// What one cell's values are multiplied by.
pub(super) struct Factors {
    tables: [f64; 4],
    pub leakage: f64,
}

impl Factors {
    pub fn of_table(&self, kind: &str) -> f64 {
        TABLES.iter().position(|table| *table == kind).map_or(1.0, |index| self.tables[index])
    }
}

/// The set that a library names as its default.
pub(super) fn operating_conditions<'g, 'a>(library: &'g Group<'a>) -> Option<&'g Group<'a>> {
    let chosen = library.get("default_operating_conditions")?;
    library.all("operating_conditions").find(|group| group.name() == chosen)
}

impl Corner {
    pub fn of(library: &Group) -> Result<Self> {
        let mut corner = Self::default();
        let Some(operating) = operating_conditions(library) else {
            return Ok(corner);
        };
        for (shift, (_, key)) in corner.0.iter_mut().zip(CONDITIONS) {
            let values = operating.number(key)?.zip(library.number(&format!("nom_{key}"))?);
            *shift = values.map_or(0.0, |(operating, nominal)| operating - nominal);
        }
        Ok(corner)
    }

    /// `holder` has the k-factors.
    fn factor(self, holder: &Group, what: &str) -> Result<f64> {
        let mut factor = 1.0;
        for (shift, (condition, _)) in
            self.0.into_iter().zip(CONDITIONS).filter(|(shift, _)| *shift != 0.0)
        {
            factor *= 1.0 + shift * holder.number(&format!("k_{condition}_{what}"))?.unwrap_or(0.0);
        }
        if BELIEVABLE.contains(&factor) {
            Ok(factor)
        } else {
            Err(Error::new(format!(
                "the k-factors multiply its {what} by {factor}, which cannot be right"
            )))
        }
    }

    /// A cell may name factors of its own, which take the place of the library's.
    pub fn factors(self, cell: &Group, library: &Group) -> Result<Factors> {
        let named = cell.get("scaling_factors");
        let holder = library
            .all("scaling_factors")
            .find(|group| Some(group.name()) == named)
            .unwrap_or(library);
        let mut tables = [1.0; 4];
        for (factor, table) in tables.iter_mut().zip(TABLES) {
            *factor = self.factor(holder, table)?;
        }
        Ok(Factors { tables, leakage: self.factor(holder, "cell_leakage_power").unwrap_or(1.0) })
    }

    /// What the scaling did to a library, and what it left out.
    pub fn notes(self, library: &Group) -> Vec<String> {
        let name = quoted(library.name());
        let chosen = library.get("default_operating_conditions");
        let holders = || library.all("scaling_factors").chain([library]);
        let scales = |what: &&str| holders().any(|holder| self.factor(holder, what) != Ok(1.0));
        let mut notes = Vec::new();
        if let Some(chosen) = chosen.map(quoted) {
            if TABLES.iter().any(scales) {
                notes.push(format!(
                    "The library {name} is scaled by its k-factors to its default conditions, {chosen}."
                ));
            }
            if scales(&"pin_cap") {
                notes.push(format!(
                    "The library {name} has k-factors for pin capacitance. As in OpenSTA, they are not applied."
                ));
            }
        }
        let is_defined = operating_conditions(library).is_some();
        if !is_defined && chosen.is_some() && library.keys().any(|key| key.starts_with("k_")) {
            notes.push(format!(
                "The library {name} does not define its default conditions, so its k-factors are not applied."
            ));
        }
        if library.all("scaled_cell").next().is_some() {
            notes.push(format!("The library {name} has scaled_cell groups, which are not read."));
        }
        notes
    }
}
