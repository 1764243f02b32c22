// Puts the first screen's drawing and result in the page, as the built solver works them out. Run it in dist/.

import { readFileSync, writeFileSync } from "node:fs";
import { runInThisContext } from "node:vm";

// The worker says that it is ready, and nothing need hear it.
globalThis.postMessage = () => {};
const worker = runInThisContext(`${readFileSync("ule-worker.js")}; wasm_bindgen`);
worker.initSync({ module: readFileSync("ule-worker_bg.wasm") });
const page = readFileSync("index.html", "utf8");
writeFileSync("index.html", page.replace('<template id="poster">', (start) => start + worker.poster()));
