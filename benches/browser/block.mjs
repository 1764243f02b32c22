// A swap in a large block: from the click until the new slack is painted.

import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import * as on from "../../tests/browser/page.mjs";
import { ROOT } from "../../tests/browser/site.mjs";
import { DATA, percentile, verdict } from "./common.mjs";

const GATES_TRIED = 12;
const TARGET_MS = 100;

async function swapMs(page, choice) {
  await page.evaluate(() => {
    window.swap = new Promise((done) => {
      let start;
      addEventListener("click", () => (start = performance.now()), { capture: true, once: true });
      new MutationObserver((_, watcher) => {
        if (!start || !document.querySelector('[data-testid="worst-slack"][data-ps]')) return;
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
      }).observe(document.querySelector(".figures dl"), { attributes: true, childList: true, subtree: true });
    });
  });
  await choice.click();
  const ms = await page.evaluate(() => window.swap);
  await on.settled(page);
  return ms;
}

/** Gates along the worst path each get another cell, and keep it. */
async function swaps(name, page) {
  await on.worstSlack(page);
  const times = [];
  for (let step = 0; step < GATES_TRIED; step++) {
    const gates = page.locator("[data-gate]");
    await gates.nth(Math.floor((step * (await gates.count())) / GATES_TRIED)).click();
    await on.settled(page);
    const others = page.locator(".inspector section:first-child tbody tr:not(.marked) button");
    if (await others.count()) times.push(await swapMs(page, others.last()));
  }
  const figures = [0.5, 1].map((share) => percentile(times, share).toFixed(0).padStart(8)).join("");
  console.log(`${name.padEnd(40)}${figures}   ${TARGET_MS} ms: ${verdict(percentile(times, 1) <= TARGET_MS)}`);
}

export async function block(site) {
  console.log(`\nA swap in a block (ms)\n${"".padEnd(40)}  median   worst`);
  const copies = join(ROOT, "target/tmp/lanes-150");
  if (!existsSync(copies) || !existsSync(DATA)) return console.log("Left out: it needs the data folder, and the files that `scripts/bench blocks growth` writes");
  const wired = await site.open();
  await wired.getByTestId("open-file").setInputFiles((await readdir(copies)).filter((name) => name.startsWith("accumulator")).map((name) => join(copies, name)));
  await swaps("150 copies of the example, with wires", wired);

  const real = await site.open();
  await on.press(real, "New");
  await real.getByRole("button", { name: /A routed block/ }).click();
  await real.getByTestId("open-file").setInputFiles(["liberty/sky130hd_tt.lib.gz", "designs/synthesised/aes_sky130hd.v.gz"].map((file) => join(DATA, file)));
  await real.getByRole("heading", { name: "aes_cipher_top" }).waitFor();
  await on.type(real, "Clock period", "3 ns");
  await swaps("aes, with a wire-load model", real);
}
