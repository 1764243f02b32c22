//! ISCAS `.bench` files.

use super::Conditions;
use super::builder::{Builder, Function};
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::number::counted;
use ule_core::model::{Circuit, IDEAL_DRIVER, Input, Technology, check_gate_count};

/// Of one gate. Far above any real one; it only stops a single line from making a huge circuit.
const MOST_INPUTS: usize = 10_000;

pub(super) fn read(
    text: &str,
    name: &str,
    technology: &Technology,
    conditions: Conditions,
) -> Result<Circuit> {
    let mut builder = Builder::new(name, technology, conditions)?;
    let lines = || {
        text.lines()
            .map(|line| line.split('#').next().unwrap_or_default().trim())
            .enumerate()
            .filter(|(_, line)| !line.is_empty())
    };
    // An early refusal, with room for an INPUT and an OUTPUT line beside each gate.
    check_gate_count(lines().count() / 3)?;
    builder.reserved = text
        .split(|c: char| c.is_whitespace() || "=(),".contains(c))
        .filter(|word| word.contains('~'))
        .map(str::to_owned)
        .collect();
    let mut flip_flops = 0;
    for (index, line) in lines() {
        read_line(&mut builder, line, &mut flip_flops)
            .map_err(|e| e.within(format!("line {}", index + 1)))?;
        check_gate_count(builder.draft.gates.len())?;
    }
    if flip_flops > 0 {
        let flip_flops = counted(flip_flops, "flip-flop");
        builder
            .draft
            .notes
            .push(format!("{flip_flops} start and end paths, as inputs and outputs."));
    }
    builder.finish()
}

fn read_line(builder: &mut Builder, line: &str, flip_flops: &mut usize) -> Result<()> {
    let (name, call) = line
        .split_once('=')
        .map_or((None, line), |(name, call)| (Some(name.trim().to_owned()), call.trim()));
    let malformed = || {
        Error::new(format!("expected INPUT(a), OUTPUT(a) or y = GATE(a, b), not {}", quoted(line)))
    };
    let (kind, arguments) = call.split_once('(').map_or(Ok((call, "")), |(kind, rest)| {
        Ok((kind, rest.strip_suffix(')').ok_or_else(malformed)?))
    })?;
    let nets: Vec<_> =
        arguments.split(',').map(|net| net.trim().to_owned()).take(MOST_INPUTS + 1).collect();
    let kind = kind.trim().to_ascii_uppercase();
    let has_nets = nets.iter().all(|net| !net.is_empty() && !net.contains(['(', ')', ' ', '=']));
    let (name, function) = match (name, kind.as_str(), &nets[..]) {
        (Some(name), "VDD" | "GND", _) => {
            builder.draft.inputs.push(Input::new(name, IDEAL_DRIVER));
            return Ok(());
        }
        _ if !has_nets => return Err(malformed()),
        _ if nets.len() > MOST_INPUTS => {
            return Err(Error::new("a gate can have at most 10,000 inputs"));
        }
        (None, "INPUT", [net]) => {
            builder.input(net.clone());
            return Ok(());
        }
        (None, "OUTPUT", [net]) => {
            builder.output(net.clone(), None);
            return Ok(());
        }
        (Some(name), "DFF", [net]) => {
            builder.output(net.clone(), Some(format!("{name}/D")));
            builder.input(name);
            *flip_flops += 1;
            return Ok(());
        }
        (Some(name), "NOT" | "INV", [_]) | (Some(name), "NAND", _) => (name, Function::Nand),
        (Some(name), "BUF" | "BUFF", [_]) | (Some(name), "AND", _) => (name, Function::And),
        (Some(name), "OR", _) => (name, Function::Or),
        (Some(name), "NOR", _) => (name, Function::Nor),
        (Some(name), "XOR", _) => (name, Function::Xor),
        (Some(name), "XNOR", _) => (name, Function::Xnor),
        (Some(_), ..) => {
            let cause = format!(
                "unknown gate {} of {}; use AND, NAND, OR, NOR, XOR, XNOR, or NOT, BUFF or DFF of one",
                quoted(&kind),
                counted(nets.len(), "input")
            );
            return Err(Error::new(cause));
        }
        (None, ..) => return Err(malformed()),
    };
    builder.add(name, function, &nets);
    Ok(())
}
