// What a person does on the page, and what they see.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, afterEach } from "node:test";
import { ROOT, settled, startSite } from "./site.mjs";

export { settled };

/** The site for one test file. Every test fails on an error in the page. */
export async function siteForTests() {
  const site = await startSite();
  afterEach(async () => {
    await site.closeProfiles();
    assert.deepEqual(site.faults.splice(0), []);
  });
  after(() => site.close());
  return site;
}

export const data = async (name) => JSON.parse(await readFile(join(ROOT, "tests/data", `${name}.json`), "utf8"));

export function near(found, expected, tolerance = 1e-6) {
  assert.ok(Math.abs(found - expected) <= tolerance * Math.abs(expected), `found ${found}, expected ${expected}`);
}

export async function delays(page) {
  await settled(page);
  const read = async (id) => {
    const text = await page.getByTestId(id).getAttribute("data-ps");
    assert.ok(text, `${id} has no data-ps`);
    return Number(text);
  };
  return { le: await read("le-delay"), ule: await read("ule-delay") };
}

export async function showsCase(page, name) {
  const { expected } = (await data("chains")).find((chain) => chain.name === name);
  const found = await delays(page);
  near(found.le, expected.le.delay_ps);
  near(found.ule, expected.ule.delay_ps);
}

export async function openFile(page, content, name = "design.json") {
  const buffer = Buffer.isBuffer(content) ? content : Buffer.from(typeof content === "string" ? content : JSON.stringify(content));
  await page.getByTestId("open-file").setInputFiles({ name, mimeType: "application/octet-stream", buffer });
  await page.waitForTimeout(50);
  await settled(page);
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const field = (page, name) => page.getByRole("textbox", { name, exact: true });

export async function press(page, name) {
  await button(page, name).click();
  await settled(page);
}

export async function type(page, name, text) {
  await field(page, name).fill(text);
  await field(page, name).press("Enter");
  await settled(page);
}

export async function choose(page, name, label) {
  await page.getByRole("combobox", { name, exact: true }).selectOption({ label });
  await settled(page);
}

export async function showTab(page, name) {
  const tab = page.getByRole("tab", { name });
  await settled(page);
  await ((await tab.isVisible()) ? tab.click() : choose(page, "More views", name));
  await settled(page);
}

export const TABS = ["Curves", "Working", "Gate", "Simulation", "Compare", "Sweep", "Long wires", "Energy", "Power", "Stages", "Converge", "Models"];

/** An item of the File menu. */
export async function file(page, name) {
  await button(page, "File").click();
  await page.locator("#file-menu").getByRole("button", { name, exact: true }).click();
  await settled(page);
}

export async function typePath(page, text) {
  await press(page, "New");
  await page.keyboard.type(`${text}\n`);
  await settled(page);
}

export const value = (page, key) => page.locator(`[data-edit="${key}"]`);

/** Clicks a value on the drawing, and types over it. */
export async function typeOver(page, key, text) {
  await value(page, key).click();
  await page.keyboard.type(`${text}\n`);
  await settled(page);
}

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/** Moves a finger through some points. */
export async function swipe(page, points) {
  const screen = await page.context().newCDPSession(page);
  for (const [index, point] of points.entries()) await screen.send("Input.dispatchTouchEvent", { type: index ? "touchMove" : "touchStart", touchPoints: [point] });
  await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await settled(page);
}

/** Presses Tab until the element has the focus. */
export async function tabTo(page, locator) {
  for (let presses = 0; presses < 150; presses++) {
    if (await locator.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press("Tab");
  }
  assert.fail("Tab never reaches it");
}

export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return readFile(await download.path());
}

export const saved = async (page) => JSON.parse(await downloaded(page, () => file(page, "Save")));

export async function centre(locator) {
  const box = await locator.boundingBox();
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

export const handle = (page, stage) => centre(page.locator(`[data-handle="${stage}"]`));

export async function gate(page, stage) {
  const label = await centre(page.getByTestId("schematic").locator("text", { hasText: new RegExp(`^${stage}\\s[A-Za-z]`) }).first());
  return { x: label.x, y: (await handle(page, stage)).y };
}

export const shifted = (point, x) => ({ ...point, x: point.x + x });

export async function click(page, point) {
  await page.mouse.click(point.x, point.y);
  await settled(page);
}

export async function drag(page, from, to, whileDown = async () => {}) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 6 });
  await settled(page);
  await whileDown();
  await page.mouse.up();
  await settled(page);
}

export const chartPixels = (page) => page.locator("canvas").evaluateAll((all) => all.map((canvas) => canvas.toDataURL()));

export const tableRows = (scope) =>
  scope.locator("tbody tr").evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** A block's worst setup slack, once it is up to date. */
export async function worstSlack(page) {
  await page.locator('[data-testid="worst-slack"][data-ps]').waitFor();
  await settled(page);
  return Number(await page.getByTestId("worst-slack").getAttribute("data-ps"));
}

export async function openExampleBlock(page) {
  await press(page, "New");
  await page.getByRole("button", { name: /A routed block/ }).click();
  await press(page, "Try the example block");
  return worstSlack(page);
}
