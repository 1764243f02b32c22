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

/** Drags the second wire's handle to and fro, a move in each frame. Gives each edit's time, and that until it is painted. */
export async function stretch(page, moves = 100) {
  await page.evaluate(() => {
    performance.clearMeasures();
    window.painted = [];
    const timed = () => {
      const start = performance.now();
      requestAnimationFrame(() => setTimeout(() => window.painted.push(performance.now() - start)));
    };
    window.addEventListener("pointermove", timed, { capture: true, signal: (window.timing = new AbortController()).signal });
  });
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
  const times = await page.evaluate(() => {
    window.timing.abort();
    return { edits: performance.getEntriesByName("edit").map((entry) => entry.duration), painted: window.painted };
  });
  if (times.edits.length < moves * 0.8) throw new Error(`only ${times.edits.length} of ${moves} moves were edits`);
  return times;
}

export function printEdits(name, { edits, painted }, targetMs) {
  const ms = (values, share) => percentile(values, share).toFixed(1).padStart(8);
  const target = `${targetMs} ms: ${verdict(percentile(edits, 0.95) <= targetMs)}`;
  console.log(`${name.padEnd(30)}${ms(edits, 0.5)}${ms(edits, 0.95)}${ms(painted, 0.95)}   ${target}`);
}

export function printEditHeadings(title) {
  console.log(`\n${title} (ms)\n${"".padEnd(30)}  median     p95 painted   target for p95`);
}
