// Seeded random use of the whole page. MONKEY_SEEDS and MONKEY_STEPS make a longer run.

import assert from "node:assert/strict";
import { test } from "node:test";
import * as on from "./page.mjs";

const site = await on.siteForTests();
const SEEDS = (process.env.MONKEY_SEEDS ?? "1 2 3").split(" ").map(Number);
const STEPS = Number(process.env.MONKEY_STEPS ?? 120);
const TEXTS = ["0", "1", "3", "4/3", "12.5", "200", "1e4", "-2", "1e300", "2 mm", "5 fF", "", "nand3", "!(a&b|c)", "inv nor2, load 30", "<b>x", "auto"];
const KEYS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "Delete", "Enter", "Tab", "Escape", "i", "n", "w", "b", "p", "+", "-", "Control+z", "Control+y"];

/** Mulberry32. */
function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** One of the matching elements that a pointer can reach, once it has been scrolled to. */
async function reachable(page, selector, share) {
  const found = await page.evaluateHandle(([selector, share]) => {
    const scope = document.querySelector("dialog[open], :popover-open") ?? document;
    const all = [...scope.querySelectorAll(selector)].filter((element) => element.checkVisibility() && !element.disabled);
    const element = all[Math.floor(share * all.length)];
    element?.scrollIntoView({ block: "nearest", inline: "nearest" });
    return element;
  }, [selector, share]);
  return found.asElement();
}

/** Each with the elements that it is done to. */
function actions(page, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const somewhereIn = async (element) => {
    const box = await element.boundingBox();
    return box && { x: box.x + box.width * (0.3 + 0.4 * random()), y: box.y + box.height * (0.3 + 0.4 * random()) };
  };
  const click = async (element) => {
    const point = await somewhereIn(element);
    if (point) await page.mouse.click(point.x, point.y);
  };
  const type = async (element) => {
    await click(element);
    await page.keyboard.press("Control+a");
    await page.keyboard.insertText(pick(TEXTS));
    await page.keyboard.press("Enter");
  };
  const drag = async (element) => {
    const from = await somewhereIn(element);
    if (!from) return;
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(from.x + 400 * (random() - 0.5), from.y + 120 * (random() - 0.3), { steps: 3 });
    if (random() < 0.15) await page.keyboard.press(pick(KEYS));
    await page.mouse.up();
  };
  const choose = (element) => element.evaluate((select, share) => {
    select.selectedIndex = Math.floor(share * select.length);
    select.dispatchEvent(new Event("change", { bubbles: true }));
  }, random());
  const press = async (element) => {
    await element.focus();
    await page.keyboard.press(pick(KEYS));
  };
  return [
    ["button", click],
    ["header button", click],
    ["[role=tab]", click],
    ["main :is(.panel, .side) button, summary, input[type=checkbox], tbody tr, [data-gate]", click],
    ["input[type=text], textarea, [data-edit]", type],
    ["select", choose],
    ["[data-handle], canvas, input[type=range], [role=application], .palette button", drag],
    ["[role=application], canvas", press],
  ];
}

async function undoAll(page) {
  for (let presses = 0; presses < 4; presses++) await page.keyboard.press("Escape");
  const undo = page.locator("header button", { hasText: "Undo" });
  while (!(await undo.isDisabled())) await undo.dispatchEvent("click");
  await page.locator("header button", { hasText: /^Path$/ }).dispatchEvent("click");
}

for (const seed of SEEDS) {
  test(`random use with seed ${seed} raises no error, and undo leads back to the first design`, async () => {
    const profile = await site.profile({ permissions: ["clipboard-write"] });
    await profile.addInitScript(() => (window.print = () => {}));
    const page = await site.tab(profile);
    page.on("filechooser", () => {});
    const work = async () => ({ ...(await on.saved(page)), workbench: undefined });
    const [first, firstDelays] = [await work(), await on.delays(page)];
    const random = randomFrom(seed);
    const all = actions(page, random);
    const done = [];
    const delays = new Set();
    while (done.length < STEPS) {
      const [selector, act] = all[Math.floor(random() * all.length)];
      const element = await reachable(page, selector, random());
      if (!element) continue;
      done.push(`${act.name} ${await element.evaluate((node) => `${node.localName} ${node.ariaLabel ?? node.textContent}`.slice(0, 50))}`);
      await act(element);
      // Work in the background is left to run, so that the next action may meet it.
      await page.waitForTimeout(30);
      const [words, delay] = await page.evaluate(() => [document.querySelector("main")?.innerText, document.querySelector('[data-testid="ule-delay"]')?.dataset.ps]);
      const story = done.slice(-8).join("\n");
      assert.deepEqual(site.faults, [], story);
      assert.doesNotMatch(words, /\b(NaN|inf)\b|undefined/, story);
      if (delay !== undefined) delays.add(delay);
    }
    assert.ok(delays.size > 3, "the monkey must change the design");
    await undoAll(page);
    assert.deepEqual(await work(), first);
    assert.deepEqual(await on.delays(page), firstDelays);
  });
}
