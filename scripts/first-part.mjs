// Writes the page's first part: its module without the code and the constants that only `later::only_in_whole` leads to.
// Usage: first-part.mjs LINKED WHOLE FIRST [--bare]. Prints the address at which the memory that can change begins.
// A bare part also lacks what only `later::only_with_readers` leads to.
//
// LINKED is the linker's output, whose relocations say what refers to what. WHOLE is what wasm-bindgen made of it. Nothing
// moves, so the whole module can later take over the first part's memory as it stands. See docs/architecture.md.

import { readFileSync, writeFileSync } from "node:fs";
import { Module, SECTION, block, number } from "./lib/wasm.mjs";

const CUT = process.argv.includes("--bare") ? /later.{1,3}only_(in_whole|with_readers)/ : /later.{1,3}only_in_whole/;
/** No locals, `unreachable`, `end`. */
const TRAP = Buffer.from([0x00, 0x00, 0x0b]);

const [linkedPath, wholePath, firstPath] = process.argv.slice(2);
const linked = new Module(readFileSync(linkedPath));
const whole = new Module(readFileSync(wholePath));
const names = linked.names();
const symbols = linked.symbols();
const segments = linked.segments();
const functions = new Map(linked.functions().map((own) => [own.index, own]));

/** A function that gives the symbols which a range of a section refers to. */
function references(name) {
  const relocations = linked.relocations(name);
  return (start, length) => {
    let low = 0;
    for (let high = relocations.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (relocations[middle].at < start) low = middle + 1;
      else high = middle;
    }
    const found = [];
    while (relocations[low]?.at < start + length) found.push(symbols[relocations[low++].symbol]);
    return found;
  };
}

/** The functions' indices and the data symbols that the exports lead to, short of any cut. */
function reached() {
  const [inCode, inData] = [references("reloc.CODE"), references("reloc.DATA")];
  const seen = new Set();
  const waiting = linked.exportedFunctions().map((index) => ({ index }));
  while (waiting.length > 0) {
    const symbol = waiting.pop();
    const key = symbol.index ?? symbol;
    if (seen.has(key) || CUT.test(names.get(symbol.index) ?? "")) continue;
    seen.add(key);
    const [code, data] = [functions.get(symbol.index), segments[symbol.segment]];
    if (code) waiting.push(...inCode(code.start, code.bytes.length));
    if (data) waiting.push(...inData(data.start + symbol.offset, symbol.size));
  }
  return seen;
}

/** Wasm-bindgen renumbers functions and rewrites their names, but keeps the hash in each. */
const hashOf = (name) => name?.match(/(?:17|::)h([0-9a-f]{16})/)?.[1];

function trapUnreached(seen) {
  const hashes = (isSeen) => new Set([...functions.keys()].filter((index) => seen.has(index) === isSeen).map((index) => hashOf(names.get(index))));
  const [needed, unneeded] = [hashes(true), hashes(false)];
  const wholeNames = whole.names();
  const bodies = whole.functions().map(({ index, bytes }) => {
    const hash = hashOf(wholeNames.get(index));
    return block(hash && unneeded.has(hash) && !needed.has(hash) ? TRAP : bytes);
  });
  whole.sections.find(({ id }) => id === SECTION.code).payload = Buffer.concat([number(bodies.length), ...bodies]);
}

/** The constants are the linker's first segment. Symbols may overlap, so those in use are put back afterwards. */
function blankUnreached(seen) {
  const [constants] = segments;
  const own = whole.segments().find(({ address }) => address === constants.address);
  if (!own?.bytes.equals(constants.bytes)) throw new Error("wasm-bindgen has moved the constants");
  const inConstants = symbols.filter(({ segment }) => segment === 0);
  for (const { offset, size } of inConstants) own.bytes.fill(0, offset, offset + size);
  for (const { offset, size } of inConstants.filter((symbol) => seen.has(symbol))) constants.bytes.copy(own.bytes, offset, offset, offset + size);
  return constants.address + constants.bytes.length;
}

if (![...names.values()].some((name) => CUT.test(name))) throw new Error("nothing is marked for later");
const seen = reached();
trapUnreached(seen);
console.log(blankUnreached(seen));
writeFileSync(firstPath, whole.toBytes());
