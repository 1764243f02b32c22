// Gates from transistors, forks, trees, wire geometry and power, as a student sets them up.
// The problems and their answers are from Weste and Harris, and from Sutherland, Sproull and Harris.
import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import * as on from "./page.mjs";

const site = await on.siteForTests();
const delay = async (page) => (await on.delays(page)).ule;
const rows = (page, name) => on.tableRows(page.getByRole("group", { name }));
const column = async (page, name, index) => (await rows(page, name)).map((row) => row[index]);
const result = (page) => page.getByRole("status", { name: "Result" }).innerText();

async function typed(text, options) {
  const page = await site.open(options);
  await on.typePath(page, text);
  return page;
}

async function withGate(text) {
  const page = await typed("inv");
  await on.showTab(page, "Gate");
  await on.type(page, "Y =", text);
  return page;
}

async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  assert.deepEqual(violations.filter(({ impact }) => impact === "serious" || impact === "critical").map(({ id, nodes }) => `${id} at ${nodes[0].html}`), []);
}

test("a function is built, reordered and mirrored, and the path follows", async () => {
  const page = await withGate("NOT(AB + C)");
  assert.deepEqual(await column(page, "effort", 4), ["2", "2", "5/3"]);
  on.near(await delay(page), 2 * 16 + 7 / 3);
  await on.choose(page, "Transistor", "PMOS A");
  await on.press(page, "Move towards the output");
  on.near(await delay(page), 2 * 16 + 11 / 3);
  await on.type(page, "Y =", "!(C(A + B) + AB)");
  await on.press(page, "Networks and ratios");
  await on.press(page, "Mirror the pull-down");
  await on.press(page, "Efforts");
  assert.deepEqual(await column(page, "effort", 4), ["4", "4", "2"]);
});

test("widths, skew, styles and a stack's delay are those of the book", async () => {
  const page = await withGate("nand2");
  await on.press(page, "Elmore delay");
  assert.deepEqual((await rows(page, "Elmore delay"))[1], ["B", "(8 + 4 h) RC", "(7 + 4 h) RC"]);
  await on.press(page, "Efforts");
  await page.getByLabel("Keep the drive").check();
  await on.typeOver(page, "n-1", "4");
  assert.equal((await column(page, "effort", 4))[0], "10/9");
  await on.choose(page, "Skew", "HI-skew");
  assert.deepEqual((await rows(page, "effort"))[0].slice(2, 5), ["1", "2", "1.5"]);
  await on.choose(page, "Size for", "rising output");
  on.near(await delay(page), 16 + 5 / 3);
  await on.choose(page, "Style", "footed dynamic");
  assert.deepEqual((await rows(page, "effort"))[0].slice(4), ["1", "4/3"]);
});

test("a function that does not invert is explained, and gets its inverter", async () => {
  const page = await withGate("AB + C");
  await page.getByText("one CMOS stage always inverts").waitFor();
  await on.press(page, "Add an inverter");
  on.near(await delay(page), 2 * Math.sqrt(2 * 16) + 7 / 3 + 1);
});

test("a tree is drawn, typed over and summed, and a term lights what it charges", async () => {
  const page = await typed("source r 1k c 10 r 2k c 5");
  on.near(await delay(page), 25);
  await on.typeOver(page, "resistance-1-1", "3k");
  await on.press(page, "Stub");
  await on.typeOver(page, "load-1-4", "4");
  // 1.5 kΩ of the first resistor now charges the stub's 4 fF too.
  on.near(await delay(page), 3 * 15 + 1.5 * 4 + 2 * 5);
  await on.choose(page, "Delay to", "next");
  await page.locator("[data-term]").nth(1).hover();
  assert.deepEqual(await page.locator(".rc .lit").allTextContents(), ["1.5 kΩ", "10 fF", "5 fF"]);
  await assertAccessible(page);
  await on.choose(page, "Piece", "to c");
  await on.press(page, "Delete the piece");
  on.near(await delay(page), 55);
});

test("a wire is given by its geometry, under either convention", async () => {
  const page = await typed("source, wire 1 mm, 1 um wide, 10 ohm/sq, 58 aF/um2, 43 aF/um");
  on.near(await delay(page), 720);
  await on.choose(page, "Convention", "50%: 0.69 RC and 0.38 RC");
  on.near(Number(await page.getByTestId("wire-delay").getAttribute("data-ps")), 547.2);
  await on.type(page, "Width", "2");
  on.near(await delay(page), 505);
});

test("gates are given for each µm, and a repeated wire's figures follow", async () => {
  const page = await typed("inv, pinv 0.5");
  await on.press(page, "Technology");
  await page.getByText("Or for each µm of width").click();
  await on.press(page, "Add a layer");
  for (const [name, text] of [["NMOS resistance", "1k"], ["Gate capacitance", "1"], ["R per length", "200 ohm/mm"], ["C per length", "0.2 pF/mm"]]) await on.type(page, name, text);
  assert.deepEqual((await rows(page, "best repeaters"))[0].slice(1), ["474", "18.26", "40.9", "373"]);
});

test("activity is worked from probabilities, and the cheapest chain may add a stage", async () => {
  const page = await typed("2 and2");
  await on.showTab(page, "Power");
  await page.getByRole("row").nth(1).click();
  await on.type(page, "Other inputs’ chances", "0.2");
  assert.equal((await column(page, "output", 3))[1], "0.09");

  await on.typePath(page, "source, load 31.5 nF");
  await on.showTab(page, "Power");
  for (const [name, text] of [["Frequency", "450 MHz"], ["Supply", "0.9"], ["α of every node", "0.1"]]) await on.type(page, name, text);
  await page.getByText("1.148 W").waitFor();

  await on.typePath(page, "inv, cin 1, load 64");
  await on.showTab(page, "Energy");
  await on.choose(page, "Stages", "any number");
  await on.type(page, "Delay limit", "20");
  assert.match(await on.value(page, "size-2").textContent(), /^4\.8[78]/);
});

/** The middle of a gate's symbol, and the ring at its output. */
async function placeOf(page, name) {
  const text = page.getByTestId("diagram").locator("text", { hasText: new RegExp(`^${name} `) });
  return text.evaluate((label) => {
    const at = (right) => new DOMPoint(label.x.baseVal[0].value + right, label.y.baseVal[0].value + 29).matrixTransform(label.getScreenCTM());
    return { body: { x: at(0).x, y: at(0).y }, ring: { x: at(34).x, y: at(34).y } };
  });
}

test("a path is forked in one action, and its legs share the input's budget", async () => {
  const page = await typed("2 inv, cin 10, load 100");
  await on.click(page, await on.gate(page, 1));
  await on.press(page, "Fork before this gate");
  assert.match(await result(page), /^14\.47 τ/);
  await on.press(page, "INV");
  await on.click(page, (await placeOf(page, "g2")).body);
  await on.press(page, "INV");
  assert.match(await result(page), /^11\.07 τ/);
  await on.press(page, "Delete");
  await on.press(page, "Undo");
  await page.reload();
  await page.getByText("11.07 τ").first().waitFor();
  await assertAccessible(page);
});

test("gates are joined and moved by dragging, and a loop is refused by name", async () => {
  const page = await typed("inv nand2 nor3 inv, cin 1, load 12");
  await on.press(page, "Fork before this gate");
  await on.type(page, "Type", "nor2");
  await on.drag(page, (await placeOf(page, "g5")).ring, (await placeOf(page, "g3")).body);
  await on.type(page, "Output load", "10");
  assert.match(await result(page), /^23\.5 τ/);
  assert.deepEqual((await rows(page, "Gates, by slack")).map((row) => row[2]).sort(), ["1.000", "1.619", "1.619", "3.37", "6.36"]);

  const { body } = await placeOf(page, "g4");
  const below = (await placeOf(page, "g5")).body;
  await on.drag(page, body, { x: body.x, y: below.y });
  const moved = await placeOf(page, "g4");
  assert.ok(moved.body.y === (await placeOf(page, "g5")).body.y && moved.body.y > (await placeOf(page, "g3")).body.y);
  await on.drag(page, moved.ring, (await placeOf(page, "g2")).body);
  assert.match(await page.getByRole("alert").innerText(), /form a loop.*"g2".*"g3"/);
});

test("a circuit is drawn by keyboard, and by touch on a phone", async () => {
  const page = await site.open({}, `${site.url}#example=fork`);
  await on.tabTo(page, page.getByTestId("diagram"));
  await page.keyboard.type("..b");
  await page.getByText("for 4 gates").waitFor();
  await page.keyboard.press("Delete");
  await page.getByText("for 3 gates").waitFor();

  const phone = await site.open(on.PHONE, `${site.url}#example=fork`);
  await phone.getByTestId("diagram").scrollIntoViewIfNeeded();
  const { body } = await placeOf(phone, "g3");
  await phone.touchscreen.tap(body.x, body.y);
  await on.button(phone, "INV").tap();
  await phone.getByText("for 4 gates").waitFor();
  assert.equal(await phone.evaluate(() => document.documentElement.scrollWidth), 390);
});

test("a ring's frequency is in its working", async () => {
  const page = await typed("51 inv, h 1, tau 4 ps");
  assert.match(await page.locator(".working").first().textContent(), /816\sps.*1\.225\sGHz/);
});
