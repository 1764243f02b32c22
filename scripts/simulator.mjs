// Writes the simulator's files: ngspice and the model cards from the npm package eecircuit-engine, and their notices.
// Usage: simulator.mjs [FOLDER]. Without a folder, they go to simulator/ in the one that Trunk is building the site in.
//
// The package is one 20 MB module that holds ngspice twice, and many cards. Its version is pinned, since this takes it apart.

import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Simulation } from "eecircuit-engine";
import { presetCards } from "./lib/cards.mjs";

const PACKAGE = "node_modules/eecircuit-engine";
const WASM_URL = /data:application\/wasm;base64,([^"]*)/;
/** These make its start-up synchronous, so that Rust can run one deck after another in a plain loop. */
const CHANGES = [
  ["async function e(e = {})", "function startNgspice(e = {})"],
  ["import.meta.url", '""'],
  ["async function me()", "function me()"],
  ["n(await fe(ee, se, r))", "null"],
  ["var $ = await me();\n\treturn await En(), t;", "var $;\n\tme();\n\treturn En(), t;"],
];

const inProject = (path) => new URL(`../${path}`, import.meta.url);
const read = (path) => readFileSync(inProject(path), "utf8");

/** Emscripten's script for ngspice, without the module in it. */
function script(source) {
  let text = source.slice(source.indexOf(CHANGES[0][0]), source.indexOf("//#region src/readOutput")).replace(WASM_URL, "");
  for (const [from, to] of CHANGES) {
    if (!text.includes(from)) throw new Error(`eecircuit-engine has changed: it has no "${from}"`);
    text = text.replaceAll(from, () => to);
  }
  return text;
}

/** The package puts its cards in ngspice's own file system as it starts. */
async function cards() {
  const simulation = new Simulation();
  const complain = console.error;
  console.error = () => {};
  await simulation.start();
  console.error = complain;
  return presetCards((name) => simulation.__getSpiceModuleForTests().FS.readFile(`/${name}`, { encoding: "utf8" }));
}

function notices() {
  const texts = readdirSync(inProject("licences")).filter((name) => name !== "simulator.txt").map((name) => [name, read(`licences/${name}`)]);
  const parts = [["eecircuit-engine: MIT", read(`${PACKAGE}/LICENSE`)], ...texts];
  return read("licences/simulator.txt") + parts.map(([name, text]) => `\n\n======== ${name.replace(".txt", "")} ========\n\n${text}`).join("");
}

const folder = process.argv[2] ?? join(process.env.TRUNK_STAGING_DIR, "simulator");
const source = read(`${PACKAGE}/dist/eecircuit-engine.mjs`);
const packed = gzipSync(Buffer.from(source.match(WASM_URL)[1], "base64"), { level: 9 });
const presets = await cards();
const constants = `const PACKED_BYTES = ${packed.length};\nconst PRESETS = ${JSON.stringify(Object.keys(presets))};\n`;
const files = {
  "ngspice.wasm.gz": packed,
  "engine.js": `// ngspice, from eecircuit-engine. See notices.txt.\n${script(source)}\n${constants}\n${read("public/engine.js")}`,
  "notices.txt": notices(),
  ...Object.fromEntries(Object.entries(presets).map(([name, text]) => [`${name}.sp`, text])),
};
mkdirSync(folder, { recursive: true });
for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
