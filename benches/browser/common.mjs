// What the browser benchmarks share.

import { join } from "node:path";
import * as on from "../../tests/browser/page.mjs";
import { ROOT } from "../../tests/browser/site.mjs";

export const DATA = process.env.ULE_DATA ?? join(ROOT, "../shared/data");
const GATES = ["inv", "nand2", "nor2", "nand3", "inv", "nor3", "nand2"];

/** Mixed gates, with wires of 5 µm to 1 mm unless `lengthUm` says otherwise. */
export function path(count, lengthUm = (index) => 5 * 200 ** ((index * 0.618) % 1), technology = "ule-65nm") {
  const stage = (_, index) => ({
    gate: GATES[index % GATES.length],
    size: index === 0 ? 4 : undefined,
    wire: { length_um: lengthUm(index), layer: "intermediate" },
  });
  return { version: 1, technology, stages: Array.from({ length: count }, stage), load_ff: 50 };
}

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
export const verdict = (isMet) => (isMet ? "met" : "MISSED");

/** Drags the second wire's handle to and fro, a move in each frame. Gives each edit's time until its frame is painted. */
export async function stretch(page, moves = 100) {
  await page.evaluate(() => performance.clearMeasures());
  const start = await on.handle(page, 2);
  await page.mouse.move(start.x, start.y);
  await page.mouse.down();
  for (let move = 0; move < moves; move++) {
    await page.mouse.move(start.x + 8 + 4 * Math.abs((move % 20) - 10), start.y);
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  }
  await page.keyboard.press("Escape");
  await page.mouse.up();
  await on.settled(page);
  const times = await page.evaluate(() => performance.getEntriesByName("edit").map((entry) => entry.duration));
  if (times.length < moves * 0.8) throw new Error(`only ${times.length} of ${moves} moves were edits`);
  return times;
}

export function printEdits(name, times, targetMs) {
  const ms = (share) => percentile(times, share).toFixed(1).padStart(8);
  console.log(`${name.padEnd(30)}${ms(0.5)}${ms(0.95)}   ${targetMs} ms: ${verdict(percentile(times, 0.95) <= targetMs)}`);
}

export function printEditHeadings(title) {
  console.log(`\n${title}, until painted (ms)\n${"".padEnd(30)}  median     p95   target for p95`);
}
