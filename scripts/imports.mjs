// Checks that each folder in src/ uses only those that lib.rs lists above it, and that no files import each other in a circle.

import { readFileSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

const SOURCE = fileURLToPath(new URL("../src/", import.meta.url));
const USE = /^\s*(pub(?:\(\w+\))? )?use ([^;]*);/gm;

/** Each module's code, without its comments and its tests, by its path such as `delay::arc`. */
const modules = new Map();
for (const file of readdirSync(SOURCE, { recursive: true }).filter((name) => name.endsWith(".rs") && !/\btests\b/.test(name))) {
  const code = readFileSync(SOURCE + file, "utf8").split("#[cfg(test)]\nmod tests {")[0];
  modules.set(file.replace(/(\/mod|^lib)?\.rs$/, "").replaceAll("/", "::"), code.replace(/\/\/.*/g, ""));
}

/** `a::{b, c::{d, e}}` as its three paths. */
function paths(tree) {
  const inner = tree.match(/([\w:]*)\{([^{}]*)\}/);
  if (!inner) return tree.split(",").map((path) => path.trim().split(" as ")[0]).filter(Boolean);
  return paths(tree.replace(inner[0], paths(inner[2]).map((path) => inner[1] + path).join(",")));
}

/** A path from the crate's root, or nothing if it leads out of the crate. */
function absolute(module, path) {
  const words = path.split("::").filter((word) => word !== "self");
  const base = words[0] === "crate" ? [] : module.split("::").filter(Boolean);
  if (!["crate", "super"].includes(words[0]) && !modules.has([...base, words[0]].join("::"))) return undefined;
  for (const word of words) {
    if (word === "super") base.pop();
    else if (word !== "crate") base.push(word);
  }
  return base;
}

const reexports = new Map();
for (const [module, code] of modules) {
  for (const [, , tree] of [...code.matchAll(USE)].filter((found) => found[1])) {
    for (const target of paths(tree).map((path) => absolute(module, path)).filter(Boolean)) {
      reexports.set([module, target.at(-1)].filter(Boolean).join("::"), target);
    }
  }
}

/** The module that defines what a path names. */
function home(words) {
  const length = words.findLastIndex((_, at) => modules.has(words.slice(0, at + 1).join("::"))) + 1;
  const target = reexports.get(words.slice(0, length + 1).join("::"));
  return target && target.join("::") !== words.slice(0, length + 1).join("::") ? home(target) : words.slice(0, length).join("::");
}

function usedBy(module, code) {
  const imported = [...code.matchAll(USE)].filter((found) => !found[1]).flatMap((found) => paths(found[2]));
  const inline = code.replace(USE, "").match(/(?<![\w:])\w+(::\w+)+/g) ?? [];
  const homes = [...imported, ...inline].map((path) => absolute(module, path)).filter(Boolean).map(home);
  return new Set(homes.filter((other) => other && other !== module));
}

const uses = new Map([...modules].map(([module, code]) => [module, usedBy(module, code)]));
const order = [...modules.get("").matchAll(/mod (\w+);/g)].map((found) => found[1]);
const rank = (module) => order.indexOf(module.split("::")[0]);
const faults = [];
const finished = new Set();

function visit(trail) {
  const module = trail.at(-1);
  if (finished.has(module)) return;
  for (const other of uses.get(module)) {
    if (rank(module) >= 0 && rank(other) > rank(module)) faults.push(`${module} uses ${other}, which lies below it`);
    if (trail.includes(other)) faults.push(`a circle: ${[...trail.slice(trail.indexOf(other)), other].join(" → ")}`);
    else visit([...trail, other]);
  }
  finished.add(module);
}

for (const module of modules.keys()) visit([module]);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
