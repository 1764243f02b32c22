//! One table of the non-linear delay model (NLDM): delays, slews or a timing check's times.

use super::context::Context;
use super::syntax::{Group, number, words};
use ule_core::error::{Error, Result, quoted};
use ule_core::model::{Lookup, MAX_TABLE_POINTS};

fn numbers(value: &str, unit: f64) -> Result<Vec<f64>> {
    // A change of unit leaves specks in the last digits, which would only lengthen files and links.
    let scaled = |word| number(word).map(|value| (value * unit * 1e6).round() / 1e6);
    let uncommented = value.split("/*").enumerate().map(|(index, part)| {
        if index == 0 { part } else { part.split_once("*/").map_or("", |(_, rest)| rest) }
    });
    uncommented.flat_map(words).take(MAX_TABLE_POINTS + 1).map(scaled).collect()
}

/// `factor` scales its values to the operating conditions.
pub(super) fn read(table: &Group, context: &Context, factor: f64) -> Result<Lookup> {
    let template = context.templates.get(table.name());
    if template.is_none() && !["scalar", ""].contains(&table.name()) {
        return Err(Error::new(format!("there is no template called {}", quoted(table.name()))));
    }
    let values = table.get("values").ok_or_else(|| Error::new("it has no values"))?;
    let values_ps = numbers(values, context.time_unit_ps * factor)?;
    let mut lookup = Lookup { slews_ps: vec![0.0], loads_ff: vec![0.0], values_ps };
    let mut is_load_first = false;
    for (variable, index) in
        [("variable_1", "index_1"), ("variable_2", "index_2"), ("variable_3", "index_3")]
    {
        let Some((template, variable)) =
            template.and_then(|template| Some((template, template.get(variable)?)))
        else {
            break;
        };
        let entries = table
            .get(index)
            .or(template.get(index))
            .ok_or_else(|| Error::new(format!("it has no {index}")))?;
        match variable {
            "input_net_transition" | "input_transition_time" | "related_pin_transition" => {
                lookup.slews_ps = numbers(entries, context.time_unit_ps)?
            }
            "total_output_net_capacitance" => {
                lookup.loads_ff = numbers(entries, context.load_unit_ff)?;
                is_load_first = index == "index_1";
            }
            "constrained_pin_transition" => {
                lookup.loads_ff = numbers(entries, context.time_unit_ps)?;
                is_load_first = index == "index_1";
            }
            // Another output is taken as lightly loaded.
            "related_out_total_output_net_capacitance" if index == "index_3" => {
                lookup.values_ps = lookup
                    .values_ps
                    .iter()
                    .copied()
                    .step_by(words(entries).count().max(1))
                    .collect();
            }
            _ => {
                return Err(Error::new(format!(
                    "it depends on {}, which a path does not have",
                    quoted(variable)
                )));
            }
        }
    }
    lookup.validate()?;
    if is_load_first {
        let slews = lookup.slews_ps.len();
        let loads = lookup.loads_ff.len();
        lookup.values_ps = (0..slews * loads)
            .map(|at| lookup.values_ps[at % loads * slews + at / loads])
            .collect();
    }
    Ok(lookup)
}
