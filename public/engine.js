// Runs ngspice inside a worker, for src/worker/engine.rs. scripts/simulator.mjs puts ngspice's own script before this, with
// the packed module's length and the names of the cards.
/* global startNgspice, PACKED_BYTES, PRESETS */

const CACHE_FAMILY = "ule-simulator ";
let engine;

/** Undefined where the browser has no such storage. Those of this site's other releases are removed. */
async function openCache(folder) {
  try {
    const site = CACHE_FAMILY + new URL("..", folder).href;
    const isOlder = (name) => name !== CACHE_FAMILY + folder && name.replace(/[^/]*\/$/, "") === site;
    await Promise.all((await caches.keys()).filter(isOlder).map((name) => caches.delete(name)));
    // Only a release has a hash in its folder's name, and nothing else would tell when a copy is stale.
    return folder.endsWith("/simulator/") ? undefined : await caches.open(CACHE_FAMILY + folder);
  } catch {
    return undefined;
  }
}

/** A file as a blob. `counted` is told how many bytes have come so far. */
async function file(url, cache, counted = () => {}) {
  const kept = await cache?.match(url);
  if (kept) return kept.blob();
  counted(0);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  const [reader, parts] = [response.body.getReader(), []];
  for (let part, length = 0; (part = (await reader.read()).value); counted((length += part.length))) parts.push(part);
  return new Blob(parts, { type: response.headers.get("content-type") ?? "" });
}

/** A server may have unpacked it on the way. */
async function unpacked(blob) {
  const isPacked = new Uint8Array(await blob.slice(0, 1).arrayBuffer())[0] === 0x1f;
  return new Response(isPacked ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob).arrayBuffer();
}

self.uleLoadEngine = async (folder, progress) => {
  if (engine) return;
  const cache = await openCache(folder);
  // The service worker finds the script and the notices in the cache too, when there is no network.
  const urls = ["ngspice.wasm.gz", ...PRESETS.map((name) => `${name}.sp`), "engine.js", "notices.txt"].map((name) => folder + name);
  const counted = (bytes) => progress(Math.min(bytes / PACKED_BYTES, 1));
  const blobs = await Promise.all(urls.map((url, index) => file(url, cache, index === 0 ? counted : undefined)));
  const module = await WebAssembly.compile(await unpacked(blobs[0]));
  const cards = new Map(await Promise.all(PRESETS.map(async (name, index) => [name, await blobs[index + 1].text()])));
  // Only what has compiled is kept, so that a damaged download is not.
  if (cache && (await cache.keys()).length < urls.length) {
    await Promise.all(urls.map((url, index) => cache.put(url, new Response(blobs[index])))).catch(() => {});
  }
  engine = { module, cards };
};

self.uleCard = (preset) => engine.cards.get(preset);

/** Each deck gets a new ngspice, as on the command line, so that none can affect the next. */
self.uleRunDeck = (deck) => {
  const [results, messages] = [[], []];
  const ngspice = startNgspice({
    noInitialRun: true,
    print: (line) => results.push(line),
    printErr: (line) => messages.push(line),
    instantiateWasm: (imports, done) => done(new WebAssembly.Instance(engine.module, imports)),
  });
  // It asks how much memory there is before it keeps any results.
  ngspice.FS.writeFile("/proc/meminfo", "MemTotal: 2097152 kB\nMemFree: 2097152 kB\nMemAvailable: 2097152 kB\n");
  ngspice.FS.writeFile("/deck.sp", deck);
  let status;
  try {
    status = ngspice.callMain(["-b", "-n", "/deck.sp"]);
  } catch (error) {
    messages.push(`Error: it crashed (${error.message})`);
  }
  return [status === 0, results.join("\n"), messages.join("\n")];
};
