// Typing on the drawing, starting the textbook's way, and presenting.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as on from "./page.mjs";

const site = await on.siteForTests();
const delay = async (page) => (await on.delays(page)).ule;
const drawing = (page) => page.getByTestId("schematic").innerText();
const focused = (page) => page.evaluate(() => {
  const { value, selectionStart, selectionEnd } = document.activeElement;
  return value?.slice(selectionStart, selectionEnd);
});

/** Turns the lesson on branching into INV, NAND2, NAND2 with G = 16/9, B = 9 and H = 4. */
async function retype(page, open) {
  for (const [key, text] of [["gate-1", "inv"], ["size-1", "2"], ["branching-1", "3"], ["load", "8"]]) {
    await open(on.value(page, key));
    assert.ok(await focused(page), `${key} opens with its text selected`);
    await page.keyboard.type(`${text}\n`);
    await on.settled(page);
  }
  on.near(await delay(page), 3 * 4 + 5);
}

test("values are typed over by mouse: on the page, on a projector and in an embed", async () => {
  for (const [query, isPresented] of [["", false], ["", true], ["?embed", false]]) {
    const page = await site.open({}, `${site.url}${query}#example=branching`);
    if (isPresented) await page.getByTestId("present").click();
    await retype(page, (value) => value.click());
  }
});

test("values are typed over by touch, with the field on the screen", async () => {
  const page = await site.open(on.PHONE, `${site.url}#example=branching`);
  await retype(page, async (value) => {
    const isLoad = (await page.evaluate(() => document.querySelector('[data-edit="branching-1"]')?.textContent)) === "b = 3";
    await page.getByTestId("schematic").evaluate((surface, left) => (surface.scrollLeft = left), isLoad ? 1000 : 0);
    await on.settled(page);
    await value.tap();
    const box = await page.locator(".in-place").boundingBox();
    assert.ok(box.x >= 0 && box.x + box.width <= 390 && box.y + box.height <= 844);
  });
});

test("values are typed over by keyboard, and Tab goes from each to the next", async () => {
  const page = await site.open({}, `${site.url}#example=branching`);
  await on.tabTo(page, page.getByTestId("schematic"));
  await page.keyboard.press("Home");
  await page.keyboard.type("tinv");
  for (const text of ["2", "3", "", "", "", "", "", "8\n"]) {
    await page.keyboard.press("Tab");
    await page.keyboard.type(text);
  }
  on.near(await delay(page), 17);
  assert.equal(await page.evaluate(() => document.activeElement.dataset.testid), "schematic");
  assert.deepEqual((await on.saved(page)).stages.map((stage) => stage.cin_ff), [2, undefined, undefined]);
});

test("a refused value says why and stays, Esc drops it, and an empty size is free again", async () => {
  const page = await site.open();
  const before = await delay(page);
  await on.typeOver(page, "wire-4", "3 fF");
  assert.match(await page.locator(".in-place").innerText(), /not a length/);
  await page.keyboard.press("Escape");
  assert.ok((await page.locator(".in-place").isHidden()) && (await on.button(page, "Undo").isDisabled()));
  await on.typeOver(page, "size-4", "8.2");
  assert.ok((await delay(page)) > 1.5 * before);
  await on.value(page, "size-4").click();
  await page.keyboard.press("Delete");
  await on.click(page, await on.gate(page, 2));
  assert.equal(await delay(page), before);
  await on.typeOver(page, "wire-4", "2mm");
  await on.press(page, "Wire");
  assert.equal((await on.saved(page)).stages[3].wire.length_um, 2000);
});

// The answers are those of Weste and Harris (example 9.2), and of Sutherland, Sproull and Harris (example 1.9).
test("two structures for AB + CD are compared, with the book's delays and widths", async () => {
  const page = await site.open();
  await on.typePath(page, "nand2 nand2, cin 20 λ, load 100 λ");
  assert.match(await drawing(page), /44\.7 C₀\s+g = 4\/3, p = 2/);
  await on.choose(page, "Show sizes as", "Sizes as widths");
  assert.match(await drawing(page), /10 \/ 10[^]*22\.4 \/ 22\.4/);
  await on.showTab(page, "Compare");
  await on.type(page, "Compare with", "aoi22 inv");
  const rows = await on.tableRows(page.getByRole("group", { name: "Structures" }));
  assert.deepEqual(rows.map((row) => [row[0], row[2]]), [["NAND2, NAND2", "9.96"], ["AOI22, INV", "11.32"]]);
});

test("a textbook path has no least size, and finds the best number of stages for a pad", async () => {
  const page = await site.open();
  await on.press(page, "New");
  await page.getByRole("button", { name: "A textbook path" }).click();
  await on.typeOver(page, "size-1", "7.2");
  await on.typeOver(page, "load", "20000");
  await on.press(page, "The best number of stages is 6: 28.5 τ");
  assert.match(await page.locator(".notes").innerText(), /stage effort of 3\.75/);
  await on.press(page, "Add 5 inverters");
  on.near(await delay(page), 6 * (20000 / 7.2) ** (1 / 6) + 6);
  await on.typePath(page, "3 nand2, cin 1, load 1");
  on.near(await delay(page), 10);
});

test("a driver and a wire give Elmore's 715 ps, typed or set in the inspector", async () => {
  const page = await site.open();
  await on.typePath(page, "driver 2k, wire 1.5 mm 0.5 ohm/um 0.2 fF/um, load 1 fF");
  assert.equal(await page.getByTestId("ule-delay").innerText(), "715 ps");
  await on.press(page, "New");
  await page.getByRole("button", { name: "A path with wires" }).click();
  for (const summary of await page.locator("summary").all()) await summary.click();
  const values = { "Gate’s R": "2k", "Parasitic p": "0", Length: "1.5mm", "R per length": "0.5", "C per length": "0.2", Load: "1" };
  for (const [name, text] of Object.entries(values)) await on.type(page, name, text);
  on.near(await delay(page), 2 * 301 + 0.75 * 151);
});

test("a technology is given by its FO4, and a bad typed path keeps its text", async () => {
  const page = await site.open();
  await on.typePath(page, "inv nandy");
  assert.match(await page.locator("#typed-refusal").innerText(), /"nandy" is not a gate/);
  await on.type(page, "Or type a path", "inv, cin 1, load 9");
  await on.press(page, "Technology");
  await on.type(page, "FO4 delay", "60 ps");
  assert.equal(await page.getByTestId("ule-delay").innerText(), "120.0 ps");
});

/** What scrolls, or lies past the window, among the cards on show. The drawing of a long path may scroll sideways. */
const cutOff = (page) => page.evaluate(() => {
  const isCut = (element) => element.scrollHeight > element.clientHeight + 2 || element.getBoundingClientRect().bottom > innerHeight + 1;
  const isWide = (element) => element.scrollWidth > element.clientWidth + 2;
  return [...document.querySelectorAll("header, .card, .panel, .side, .rows")].filter((element) => isCut(element) || isWide(element)).map((element) => element.className);
});

for (const viewport of [{ width: 1280, height: 720 }, { width: 1920, height: 1080 }]) {
  test(`at ${viewport.width} × ${viewport.height} the arrows step through the course with nothing cut off`, async () => {
    const page = await site.open({ viewport });
    await page.getByTestId("present").click();
    assert.ok((await page.getByTestId("ule-delay").evaluate((element) => parseFloat(getComputedStyle(element).fontSize))) >= viewport.height / 40);
    const faults = [];
    for (const name of on.TABS) {
      await on.showTab(page, name);
      faults.push(...(await cutOff(page)).map((part) => `${name}: ${part}`));
    }
    await page.goto(`${site.url}#example=fo4`);
    await page.locator(".lesson").waitFor();
    const seen = new Set();
    for (let steps = 0; steps < 200; steps++) {
      await on.settled(page);
      const words = await page.locator(".lesson .words, .exercise").innerText();
      if (seen.has(words)) break;
      seen.add(words);
      const title = await page.title();
      faults.push(...(await cutOff(page)).map((part) => `${title}: ${part}`));
      await page.keyboard.press("ArrowRight");
    }
    assert.deepEqual([...new Set(faults)], []);
    assert.ok(seen.size > 70, `${seen.size} steps`);
  });
}

test("any panel fills the screen, and Esc gives it back before it stops presenting", async () => {
  const page = await site.open({ viewport: { width: 1280, height: 720 } }, `${site.url}#example=fig-4`);
  await page.getByTestId("present").click();
  const buttons = await page.locator(".fill").all();
  assert.equal(buttons.length, 6);
  for (const button of buttons) {
    await button.click();
    assert.deepEqual(await button.locator("..").boundingBox(), { x: 0, y: 0, width: 1280, height: 720 });
    await page.keyboard.press("Escape");
  }
  await on.button(page, "Stop presenting").waitFor();
  await page.keyboard.press("Escape");
  await on.field(page, "Load").waitFor();
});
