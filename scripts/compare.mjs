// Runs two builds of `ule` on the gallery, the references and the data folder, and prints where their results differ.
// Usage: node scripts/compare.mjs OLD_ULE NEW_ULE. A key that only the new build has is no difference.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DATA = process.env.ULE_DATA ?? join(ROOT, "../shared/data");
const WORK = join(ROOT, "target/compare");
/** Sums that are taken in another order differ by less. */
const TOLERANCE = 1e-7;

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
    ...["size", "time", "plan", "spice"].map((command) => [command, file]),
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
  return [
    ...["chains", "energy", "plans"].flatMap(references).flatMap(({ design }) => pathCommands(design)),
    ...references("circuits").map(({ circuit }) => ["circuit", saved(circuit)]),
    ...benches.map((file) => ["circuit", file]),
    ...benches.filter((file) => /c(17|432|499)\./.test(file)).map((file) => ["circuit", file, "--technology", "ptm-65nm"]),
    ...blocks.map((block) => ["circuit", join(DATA, block.netlist), ...liberty(block.liberty)]),
    ...filesIn(join(DATA, "liberty")).map((file) => ["library", file]),
    ...reports.map((file) => ["import", file, ...sky130]),
  ];
}

function run(ule, command) {
  return new Promise((done) => {
    execFile(ule, command, { maxBuffer: 1 << 30 }, (_, output, errors) => done(output + errors));
  });
}

/** The old build's results are kept, so that only the first comparison waits for them. */
async function recorded(build, command) {
  const path = join(WORK, `${digest(build.digest + command.join("\n"))}.txt`);
  if (!existsSync(path)) writeFileSync(path, await run(build.path, command));
  return readFileSync(path, "utf8");
}

/** The first place at which they differ, or nothing. */
function difference(old, now, place = "") {
  if (typeof old === "number" && typeof now === "number") {
    return Math.abs(old - now) > TOLERANCE * Math.max(Math.abs(old), 1e-3) ? `${place}: ${old}, now ${now}` : undefined;
  }
  if (old && now && typeof old === "object" && old.length === now.length) {
    return Object.keys(old).map((key) => difference(old[key], now[key], `${place}/${key}`)).find(Boolean);
  }
  return old === now ? undefined : `${place}: ${JSON.stringify(old)?.slice(0, 200)}, now ${JSON.stringify(now)?.slice(0, 200)}`;
}

const parsed = (text) => (text.startsWith("{") ? JSON.parse(text) : text.split("\n"));

async function main([oldPath, newPath]) {
  if (!newPath) throw new Error("usage: node scripts/compare.mjs OLD_ULE NEW_ULE");
  mkdirSync(WORK, { recursive: true });
  const old = { path: resolve(oldPath), digest: digest(readFileSync(oldPath)) };
  const commands = [
    ...filesIn(join(ROOT, "gallery")).flatMap((file) => pathCommands(readJson(file).design)),
    ...["ripple", "lookahead", "skip", "decoder", "multiplexer"].map((kind) => ["circuit", "--generate", kind, "--bits", "4"]),
    ...(existsSync(DATA) ? dataCommands() : []),
  ];
  // Text repeats the figures, so it is compared only where it is quick to make.
  const waiting = commands.flatMap((command) => [[...command, "--json"], ...(command.includes("--liberty") ? [] : [command])]);
  let count = 0;
  const work = async () => {
    for (let command = waiting.pop(); command; command = waiting.pop()) {
      const before = parsed(await recorded(old, command));
      const found = difference(before, parsed(await run(resolve(newPath), command)));
      count += 1;
      if (found) {
        console.log(`ule ${command.join(" ")}\n  ${found}`);
        process.exitCode = 1;
      }
      if (command[0] === "import" && before.design) {
        waiting.push(...["time", "cells"].map((next) => [next, saved(before.design), "--json"]));
      }
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  console.log(`${count} results compared.`);
}

await main(process.argv.slice(2));
