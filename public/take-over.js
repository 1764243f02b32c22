// scripts/build puts this after wasm-bindgen's own script, whose `wasm` is the module's exports.
/* global wasm: writable, __wbg_get_imports, __wbg_load */

/** Lets the whole module go on from where its first part stands. Memory below `changingFrom` is the idle stack and the constants. */
export async function takeOver(url, changingFrom) {
  const PAGE_BYTES = 65536;
  const { exports: whole } = (await __wbg_load(await fetch(url), __wbg_get_imports())).instance;
  whole.memory.grow((wasm.memory.buffer.byteLength - whole.memory.buffer.byteLength) / PAGE_BYTES);
  new Uint8Array(whole.memory.buffer).set(new Uint8Array(wasm.memory.buffer, changingFrom), changingFrom);
  const [objects, copies] = [wasm.__wbindgen_externrefs, whole.__wbindgen_externrefs];
  copies.grow(objects.length - copies.length);
  for (let place = 0; place < objects.length; place++) copies.set(place, objects.get(place));
  // Growing detaches the old buffer, which makes the script drop its views of it.
  wasm.memory.grow(1);
  wasm = whole;
}
