// The frames of a pan over a large circuit, from afar and close up.

import * as on from "../../tests/browser/page.mjs";
import { percentile, verdict } from "./common.mjs";

const MOVES = 120;
const TARGET_MS = 17;

/** The time from each move of the pointer until its frame is painted. */
async function pan(page) {
  const box = await page.getByTestId("diagram").boundingBox();
  await page.evaluate(() => {
    window.painted = [];
    const timed = () => {
      const start = performance.now();
      requestAnimationFrame(() => setTimeout(() => window.painted.push(performance.now() - start)));
    };
    window.addEventListener("pointermove", timed, { capture: true, signal: (window.timing = new AbortController()).signal });
  });
  await page.mouse.move(box.x + box.width - 4, box.y + 2);
  await page.mouse.down();
  for (let move = 1; move <= MOVES; move++) {
    await page.mouse.move(box.x + box.width - 4 - 8 * move, box.y + 2);
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  }
  await page.mouse.up();
  return page.evaluate(() => {
    window.timing.abort();
    return window.painted;
  });
}

export async function circuit(site) {
  const page = await site.open();
  await on.press(page, "Circuit");
  await on.choose(page, "Generator", "ripple-carry adder");
  await on.type(page, "Bits", "1024");
  console.log(`\nPanning ${(await page.getByRole("status", { name: "Result" }).innerText()).match(/\d+ gates/)} (ms)\n${"".padEnd(12)}  median     p95   worst`);
  for (const [name, zooms] of [["Dots", 1], ["Symbols", 9], ["Words", 3]]) {
    for (let zoom = 0; zoom < zooms; zoom++) await on.press(page, "Zoom in");
    const times = await pan(page);
    const figures = [0.5, 0.95, 1].map((share) => percentile(times, share).toFixed(1).padStart(8)).join("");
    console.log(`${name.padEnd(12)}${figures}   ${TARGET_MS} ms at p95: ${verdict(percentile(times, 0.95) <= TARGET_MS)}`);
  }
}
