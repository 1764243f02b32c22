// Runs two builds of `ule` on the gallery, the references and the data folder, and prints where their results differ.
// Usage: node scripts/compare.mjs OLD_ULE NEW_ULE [COMMAND...]. With commands, only those are run.
// A key that only the new build has is no difference. Each change of wording is printed once, and does not fail.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DATA = process.env.ULE_DATA ?? join(ROOT, "../shared/data");
const WORK = join(ROOT, "target/compare");
/** Sums that are taken in another order differ by less. */
const TOLERANCE = 1e-7;

/** Each takes the name of a file to write, whose text is compared too. */
const EXPORTS = ["--tcl", "--verilog", "--spef-out"];

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const filesIn = (folder) => readdirSync(folder).map((name) => join(folder, name));
const digest = (bytes) => createHash("sha1").update(bytes).digest("hex");

function saved(value) {
  const path = join(WORK, `${digest(JSON.stringify(value))}.json`);
  writeFileSync(path, JSON.stringify(value));
  return path;
}

function pathCommands(design) {
  const file = saved(design);
  const fitted = (model, ...more) => ["time", file, "--technology", "ptm-65nm", "--model", model, ...more];
  return [
    ...["size", "time", "plan", "spice", "elmore", "power"].map((command) => [command, file]),
    ["curve", file, "--stage", "2"],
    ["energy", file, "--max-delay-ps", "2000"],
    ...["xle", "physical"].flatMap((model) => [fitted(model), fitted(model, "--size")]),
  ];
}

function dataCommands() {
  const references = (name) => readJson(join(DATA, `../reference/${name}.json`));
  const liberty = (names) => names.flatMap((name) => ["--liberty", join(DATA, name)]);
  const sky130 = liberty(["liberty/sky130hd_tt.lib.gz"]);
  const benches = filesIn(join(DATA, "netlists")).filter((name) => name.endsWith(".bench"));
  const reports = filesIn(join(DATA, "reports")).filter((name) => name.includes("sky130"));
  const blocks = Object.values(readJson(join(DATA, "designs/designs.json")));
  const whole = (block) => [
    join(DATA, block.netlist),
    ...liberty(block.liberty),
    ...["sdc", "spef"].filter((kind) => block[kind]).flatMap((kind) => [`--${kind}`, join(DATA, block[kind])]),
  ];
  return [
    ...["chains", "energy", "plans"].flatMap(references).flatMap(({ design }) => pathCommands(design)),
    ...references("circuits").map(({ circuit }) => ["circuit", saved(circuit)]),
    ...benches.map((file) => ["circuit", file]),
    ...benches.filter((file) => /c(17|432|499)\./.test(file)).map((file) => ["circuit", file, "--technology", "ptm-65nm"]),
    ...blocks.map((block) => ["circuit", join(DATA, block.netlist), ...liberty(block.liberty), "--tcl"]),
    ...blocks.flatMap((block) => [
      ["slack", ...whole(block)],
      ["repair", ...whole(block), ...EXPORTS],
      ["repair", ...whole(block), "--no-buffers"],
    ]),
    ["verify", join(ROOT, "gallery/fig-4.json"), "--technology", "ptm-65nm", "--card", join(DATA, "spice/ptm_65nm_bulk.pm")],
    ...filesIn(join(DATA, "liberty")).map((file) => ["library", file]),
    ...reports.map((file) => ["import", file, ...sky130]),
  ];
}

/** The small designs that are easy to misread. */
function caseCommands() {
  const has = (folder, name) => existsSync(join(folder, name));
  const folders = filesIn(join(ROOT, "tests/data/cases")).filter((folder) => ["design.v", "design.sdc", "tiny.lib"].every((name) => has(folder, name)));
  return folders.flatMap((folder) => {
    const netlist = [join(folder, "design.v"), "--liberty", join(folder, "tiny.lib")];
    const block = [...netlist, "--sdc", join(folder, "design.sdc")];
    return [["circuit", ...netlist], ["slack", ...block], ["slack", ...netlist, "--period-ps", "500"], ["repair", ...block, "--tcl"]];
  });
}

function galleryCommands(file) {
  const example = readJson(file);
  return [...pathCommands(example.design), ...(example.drawn_circuit ? [["circuit", file]] : [])];
}

const parsed = (text) => (text.startsWith("{") ? JSON.parse(text) : text.split("\n"));

/** Its exit status, what it printed, and the files that it wrote. */
async function run(ule, command) {
  const isExport = (word) => EXPORTS.includes(word) || (command[0] === "cells" && word === "--spef");
  const target = (flag) => join(WORK, `${digest(command.join("\n"))}${flag}`);
  const words = command.flatMap((word) => (isExport(word) ? [word, target(word)] : [word]));
  const result = await new Promise((done) => {
    execFile(ule, words, { maxBuffer: 1 << 30 }, (error, output, errors) => {
      done({ status: error ? (error.signal ?? error.code) : 0, output: parsed(output), errors });
    });
  });
  // 2 is a refusal of bad input. Anything else is a crash, which must not count as a match.
  if (![0, 2].includes(result.status)) throw new Error(`${ule} ${words.join(" ")} ended with ${result.status}:\n${result.errors}`);
  for (const flag of command.filter((word) => isExport(word) && existsSync(target(word)))) {
    result[flag] = readFileSync(target(flag), "utf8").split("\n");
    rmSync(target(flag));
  }
  return result;
}

/** The old build's results are kept, so that only the first comparison waits for them. */
async function recorded(build, command) {
  const path = join(WORK, `${digest(build.digest + command.join("\n"))}.result`);
  if (!existsSync(path)) writeFileSync(path, JSON.stringify(await run(build.path, command)));
  return readJson(path);
}

const figuresIn = (text) => String(text.match(/[−-]?\d[\d.,]*/g));
const isSentence = (value) => typeof value === "string" && value.includes(" ");

/** Each place at which they differ. It is a change of wording if it is in a sentence whose figures are the same. */
function* differences(old, now, place = "") {
  if (typeof old === "number" && typeof now === "number") {
    if (Math.abs(old - now) > TOLERANCE * Math.max(Math.abs(old), 1e-3)) yield { place, old, now };
  } else if (old && now && typeof old === "object" && old.length === now.length) {
    for (const key of Object.keys(old)) yield* differences(old[key], now[key], `${place}/${key}`);
  } else if (Array.isArray(old) && Array.isArray(now)) {
    const only = (items, others) => {
      const known = new Set(others.map((item) => JSON.stringify(item)));
      return items.filter((item) => !known.has(JSON.stringify(item)));
    };
    yield { place, old: only(old, now), now: only(now, old) };
  } else if (old !== now) {
    yield { place, old, now, isWording: isSentence(old) && isSentence(now) && figuresIn(old) === figuresIn(now) };
  }
}

const shown = ({ place, old, now }) => `  ${place}: ${JSON.stringify(old)?.slice(0, 200)}\n    now ${JSON.stringify(now)?.slice(0, 200)}`;

async function main([oldPath, newPath, ...wanted]) {
  if (!newPath) throw new Error("usage: node scripts/compare.mjs OLD_ULE NEW_ULE [COMMAND...]");
  mkdirSync(WORK, { recursive: true });
  const old = { path: resolve(oldPath), digest: digest(readFileSync(oldPath)) };
  const commands = [
    ...filesIn(join(ROOT, "gallery")).flatMap(galleryCommands),
    ...["ripple", "lookahead", "skip", "decoder", "multiplexer"].map((kind) => ["circuit", "--generate", kind, "--bits", "4"]),
    ...["nand3", "!(A&B | C)"].flatMap((gate) => [[], ["--skew", "hi"], ["--style", "footed"]].map((flags) => ["gate", gate, ...flags])),
    ...caseCommands(),
    ...(existsSync(DATA) ? dataCommands() : []),
  ];
  // `cells` is run on the paths that `import` gives.
  const isWanted = ([name]) => wanted.length === 0 || wanted.includes(name) || (name === "import" && wanted.includes("cells"));
  // Text repeats the figures, so it is compared only where it is quick to make.
  const isQuick = (command) => !command.some((word) => word.startsWith(join(DATA, "liberty")));
  const waiting = commands.filter(isWanted).flatMap((command) => [[...command, "--json"], ...(isQuick(command) ? [command] : [])]);
  const [tally, wordings] = [{}, new Set()];
  const work = async () => {
    for (let command = waiting.pop(); command; command = waiting.pop()) {
      const before = await recorded(old, command);
      const found = [...differences(before, await run(resolve(newPath), command))];
      const changes = found.filter((difference) => !difference.isWording);
      const counts = (tally[command[0]] ??= { results: 0, refusals: 0, changed: 0 });
      counts[before.status === 0 ? "results" : "refusals"] += 1;
      if (changes.length > 0) {
        counts.changed += 1;
        console.log([`ule ${command.join(" ")}`, ...changes.slice(0, 3).map(shown)].join("\n"));
      }
      for (const difference of found.filter(({ isWording }) => isWording)) {
        const form = difference.old.replace(/[−+-]?\d[\d.,]*|\s+/g, "").slice(0, 40);
        if (!wordings.has(form)) console.log(`Reworded in ule ${command[0]}\n${shown(difference)}`);
        wordings.add(form);
      }
      if (command[0] === "import" && before.output.design) {
        const file = saved(before.output.design);
        waiting.push(["time", file, "--json"], ["cells", file, "--json", "--tcl", "--verilog", "--spef"]);
      }
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  console.table(tally);
  const rows = Object.values(tally);
  if (rows.length === 0 || rows.some(({ results, changed }) => changed > 0 || results === 0)) process.exitCode = 1;
}

await main(process.argv.slice(2));
