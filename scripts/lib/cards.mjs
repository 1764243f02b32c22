// The model card of each preset, cut from the engine's own cards down to the two transistors that the preset uses.
// The whole sky130 card is 2 MB, and takes ngspice over a second to read for every deck.

const APACHE = [
  '* Licensed under the Apache License, Version 2.0 (the "License"); see notices.txt, or https://www.apache.org/licenses/LICENSE-2.0',
  "* Changed: only one size bin of one NMOS and one PMOS is kept, as a plain model, with no random variation.",
].join("\n");

/** A card's statements, each on one line, without comments. */
function statements(text) {
  const lines = text.split("\n").map((line) => line.replace(/\s\$.*/, "").trim()).filter((line) => line && !line.startsWith("*"));
  return lines.join("\n").replaceAll(/\n\+/g, " ").split("\n").map((line) => line.replaceAll(/\s*=\s*/g, "=").replaceAll(/\s+/g, " "));
}

/** Those of one `.lib` section, with the sections that it calls for. */
function section(all, name) {
  const start = all.findIndex((line) => line.toLowerCase() === `.lib ${name}`);
  const end = all.findIndex((line, index) => index > start && /^\.endl/i.test(line));
  if (start < 0) throw new Error(`the engine's card has no section ${name}`);
  return all.slice(start + 1, end).flatMap((line) => (/^\.lib /i.test(line) ? section(all, line.split(" ")[2]) : [line]));
}

const assignments = (statement) => [...statement.matchAll(/(\w+)=(\{[^}]*\}|'[^']*'|\S+)/g)].map(([, key, value]) => [key.toLowerCase(), value]);

/** The model of this name; or, given a size in nm, the bin of it that holds that size. */
function model(all, name, size) {
  const holds = (statement) => {
    const limits = Object.fromEntries(assignments(statement).map(([key, value]) => [key, 1e9 * Number(value)]));
    return limits.lmin <= size.length + 1e-6 && size.length < limits.lmax && limits.wmin <= size.width && size.width < limits.wmax;
  };
  const found = all.find((line) => line.toLowerCase().startsWith(`.model ${name.toLowerCase()}${size ? "." : " "}`) && (!size || holds(line)));
  if (!found) throw new Error(`the engine's card has no model ${name}`);
  return found;
}

/** The `.param` lines that some text needs, each after those that it needs itself. */
function parametersOf(text, all) {
  const defined = new Map(all.filter((line) => /^\.param /i.test(line)).flatMap(assignments));
  const needed = new Map();
  const visit = (expression) => {
    for (const [name] of expression.toLowerCase().matchAll(/\b[a-z_]\w*/g)) {
      if (!defined.has(name) || needed.has(name)) continue;
      visit(defined.get(name));
      needed.set(name, `.param ${name}=${defined.get(name)}`);
    }
  };
  assignments(text).forEach(([, value]) => visit(value));
  return [...needed.values()];
}

/** SPICE lines may not be long. */
const wrapped = (statement) => statement.replaceAll(/((?:\S+ ){8})/g, "$1\n+ ");
const renamed = (statement, name) => statement.replace(/^\.model \S+/i, `.model ${name}`);

function withParameters(models, all) {
  return [...parametersOf(models.join(" "), all), ...models.map(wrapped)].join("\n");
}

function ptm(text, prefix, title) {
  const all = statements(text);
  const models = [renamed(model(all, `${prefix}N`), "nmos"), renamed(model(all, `${prefix}P`), "pmos")];
  return `* ${title}, from the Predictive Technology Model of the NIMO Group at Arizona State University\n${withParameters(models, all)}\n`;
}

function sky130(text) {
  const all = statements(text);
  const plain = (name, width) => renamed(model(all, `${name}__model`, { length: 150, width }), `${name}.0`).replaceAll(/\+MC_SWITCH\*AGAUSS[^}]*/g, "");
  const models = [plain("sky130_fd_pr__nfet_01v8", 420), plain("sky130_fd_pr__pfet_01v8", 840)];
  return `* sky130, typical corner. Copyright 2020 The SkyWater PDK Authors\n${APACHE}\n${withParameters(models, all)}\n`;
}

function gf180(switches, text) {
  const library = statements(text);
  const corner = (name) => {
    const all = [...statements(switches), ...section(library, name)];
    const plain = (own, width) => renamed(model(all, own, { length: 280, width }), `${own}.0`);
    return `.lib ${name}\n${withParameters([plain("nmos_3p3", 560), plain("pmos_3p3", 1120)], all)}\n.endl\n`;
  };
  return `* gf180mcu, 3.3 V transistors. Copyright 2022 GlobalFoundries PDK Authors\n${APACHE}\n${["typical", "ff", "ss", "fs", "sf"].map(corner).join("")}`;
}

/** `read` gives one of the engine's cards by its name. The keys are the presets' names. */
export function presetCards(read) {
  const bulk = [180, 130, 90, 65].map((node) => [`ptm-${node}nm`, ptm(read("modelcard.ptm"), `PTM${node}`, `${node} nm bulk CMOS`)]);
  const fast = [45, 32, 22].map((node) => [`ptm-${node}nm`, ptm(read("modelcard.ptmHP"), `PTMHP${node}`, `${node} nm high-performance CMOS`)]);
  return Object.fromEntries([...bulk, ...fast, ["sky130", sky130(read("modelcard.skywater"))], ["gf180", gf180(read("modelcard.GF180"), read("sm141064.ngspice"))]]);
}
