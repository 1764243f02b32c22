// Work in the worker: how long it takes, and whether the page keeps drawing meanwhile.
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import * as on from "../../tests/browser/page.mjs";
import { ROOT } from "../../tests/browser/site.mjs";
import { DATA, path, percentile, verdict } from "./common.mjs";

/** From the action's first event until the page is no longer busy, and the longest wait for a frame in between. */
async function timed(page, action) {
  await page.evaluate(() => {
    const watch = (window.watch = { longest: 0 });
    for (const event of ["click", "change"]) addEventListener(event, () => (watch.start ??= performance.now()), { capture: true, once: true });
    new MutationObserver(() => {
      const isBusy = Boolean(document.querySelector('[aria-busy="true"]'));
      if (watch.wasBusy && !isBusy) watch.end = performance.now();
      watch.wasBusy = isBusy;
    }).observe(document.body, { childList: true, subtree: true });
    const frame = (last) => requestAnimationFrame((now) => window.watch === watch && frame(now, (watch.longest = Math.max(watch.longest, watch.start ? now - last : 0))));
    frame(performance.now());
  });
  await action();
  await page.waitForFunction(() => window.watch.end);
  await on.settled(page);
  return page.evaluate(() => ({ ms: window.watch.end - window.watch.start, longest: window.watch.longest }));
}

function print(name, { ms, longest }, targetMs) {
  console.log(`${name.padEnd(44)}${ms.toFixed(0).padStart(6)} ms, longest frame ${longest.toFixed(0).padStart(4)} ms   ${targetMs.toFixed(0)} ms: ${verdict(ms <= targetMs)}`);
}

export async function jobs(site) {
  console.log("\nJobs, from the click until the result is shown");
  const page = await site.open();
  await on.showTab(page, "Long wires");
  let targetMs = 150;
  for (const count of [10, 100]) {
    await on.openFile(page, path(count, () => 15_000 / count));
    const time = await timed(page, () => page.getByRole("tab", { name: "Long wires" }).click());
    print(`Plans for ${count} gates on 15 mm`, time, targetMs);
    targetMs = 20 * time.ms;
  }
  if (!existsSync(DATA)) return console.log(`Left out: the library and the circuit, which need ${DATA}`);
  const open = (file) => () => page.getByTestId("open-file").setInputFiles(join(DATA, file));
  await on.openFile(page, path(5));
  print("Opening c7552, timed and drawn", await timed(page, open("netlists/c7552.bench")), 2000);
  print("Sizing c7552 by both methods", await timed(page, () => on.button(page, "Sizing").click()), 2000);
  await on.press(page, "Path");
  print("Reading sky130, gzipped", await timed(page, open("liberty/sky130hd_tt.lib.gz")), 2000);
}

/** For how long the page cannot answer while it opens the longest path. */
export async function opening(site) {
  // From a disk, since the driver would unpack a file from memory in a long task of its own.
  const file = join(ROOT, "target/longest-path.json");
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, JSON.stringify(path(10_000)));
  const longest = [];
  for (let run = 0; run < 5; run++) {
    const page = await site.open();
    await page.evaluate(() => {
      window.longest = 0;
      new PerformanceObserver((tasks) => (window.longest = Math.max(window.longest, ...tasks.getEntries().map((task) => task.duration)))).observe({ type: "longtask" });
    });
    await page.getByTestId("open-file").setInputFiles(file);
    await page.waitForTimeout(1500);
    longest.push(await page.evaluate(() => window.longest));
    await page.close();
  }
  const [median, worst] = [0.5, 1].map((share) => percentile(longest, share));
  console.log(`\nOpening 10,000 stages, the longest task (0 if under 50 ms): ${median} ms at the median of five, ${worst} at worst   100 ms: ${verdict(median < 100)}`);
}

export async function download() {
  const names = await readdir(join(ROOT, "dist"));
  const kilobytes = async (pattern) => {
    const files = await Promise.all(names.filter((name) => pattern.test(name)).map((name) => readFile(join(ROOT, "dist", name))));
    return files.reduce((sum, file) => sum + gzipSync(file).length, 0) / 1000;
  };
  const [page, worker] = await Promise.all([/^(index|ule-web-)/, /^ule-worker-/].map(kilobytes));
  console.log(`\nGzipped: ${page.toFixed(0)} kB for the page, and ${worker.toFixed(0)} kB for the worker`);
}
