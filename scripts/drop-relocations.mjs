// Removes the linker's notes from modules. Wasm-bindgen keeps them, though it has made them untrue.

import { readFileSync, writeFileSync } from "node:fs";
import { Module } from "./lib/wasm.mjs";

for (const path of process.argv.slice(2)) {
  const module = new Module(readFileSync(path));
  module.sections = module.sections.filter(({ name }) => !/^(linking|reloc\.)/.test(name ?? ""));
  writeFileSync(path, module.toBytes());
}
