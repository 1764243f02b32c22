// The page's ngspice beside the installed one, on the same decks.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { deck, native, simulate, simulated } from "../../tests/browser/ngspice.mjs";
import * as on from "../../tests/browser/page.mjs";
import { ROOT } from "../../tests/browser/site.mjs";
import { percentile, verdict } from "./common.mjs";

const RUNS = 9;

async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** A new temperature makes a new deck, which runs with no pause. The time is from that change until the result is on the page. */
function rerun(page, celsius) {
  return on.field(page, "Temperature").evaluate(async (input, text) => {
    const start = performance.now();
    input.value = text;
    input.dispatchEvent(new Event("change", { bubbles: true }));
    const isShown = () => document.querySelector('[data-testid="spice-rise"]')?.parentElement.textContent.includes(`${text} °C`);
    await new Promise((done) => new MutationObserver(() => isShown() && done()).observe(document.body, { subtree: true, childList: true, attributes: true }));
    return performance.now() - start;
  }, String(celsius));
}

export async function simulator(site) {
  const folder = join(ROOT, "dist", (await readdir(join(ROOT, "dist"))).find((name) => name.startsWith("simulator-")));
  const sizes = await Promise.all((await readdir(folder)).map(async (name) => gzipSync(await readFile(join(folder, name))).length));
  const page = await site.open();
  const firstMs = await timed(() => simulate(page));
  console.log(`\nThe simulator is ${(sizes.reduce((a, b) => a + b) / 1000).toFixed(0)} kB gzipped. The first result, with loading it: ${firstMs.toFixed(0)} ms`);
  console.log(`Five gates, the median of ${RUNS} (ms)    page  native`);
  for (const label of ["PTM 65", "sky130", "gf180"]) {
    await on.choose(page, "Technology", label);
    await simulated(page);
    const [own, installed] = [[], []];
    for (let run = 0; run < RUNS; run++) {
      own.push(await rerun(page, 30 + run));
      const text = await deck(page);
      installed.push(await timed(() => native(text)));
    }
    const [ownMs, installedMs] = [own, installed].map((times) => percentile(times, 0.5));
    const ratio = ownMs / installedMs;
    const times = [ownMs, installedMs].map((ms) => ms.toFixed(0).padStart(8)).join("");
    console.log(`${label.padEnd(32)}${times}   2000 ms: ${verdict(ownMs <= 2000)}; ${ratio.toFixed(1)} times, against 3: ${verdict(ratio <= 3)}`);
  }
  await on.choose(page, "Technology", "PTM 65");
  page.setDefaultTimeout(600_000);
  for (const experiment of ["Calibrate τ, g and p", "Calibrate XLE too"]) {
    const ms = await timed(async () => {
      await page.getByRole("combobox", { name: "Experiment" }).selectOption({ label: experiment });
      await page.getByRole("button", { name: "Run", exact: true }).click();
      await page.getByText(experiment.includes("XLE") ? "It holds no part of the card" : "takes the inverter’s τ").waitFor();
    });
    console.log(`${experiment.padEnd(32)}${ms.toFixed(0).padStart(8)}`);
  }
}
