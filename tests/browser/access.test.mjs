// The page by keyboard alone, by touch alone, and under axe-core.
import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import * as on from "./page.mjs";

const site = await on.siteForTests();

test("Fig. 4's path is built by keyboard alone", async () => {
  const page = await site.open();
  const enter = async (locator, text = "") => {
    await on.tabTo(page, locator);
    await page.keyboard.type(`${text}\n`);
    await on.settled(page);
  };
  await enter(on.button(page, "New"));
  await enter(page.getByRole("button", { name: "A path with wires" }));
  await enter(on.field(page, "Length"), "1 mm");
  await on.tabTo(page, page.getByTestId("schematic"));
  await page.keyboard.type("nw");
  await enter(on.field(page, "Load"), "10 C0");
  await on.showsCase(page, "Fig. 4");
});

test("a path is built by touch alone, at 390 px", async () => {
  const page = await site.open(on.PHONE);
  await on.button(page, "New").tap();
  await page.getByRole("button", { name: "A path with wires" }).tap();
  for (const name of ["NAND", "Wire"]) await on.button(page, name).tap();
  await on.settled(page);
  const start = await on.handle(page, 1);
  await on.swipe(page, [0, 20, 40].map((moved) => on.shifted(start, moved)));
  for (const name of ["Menu", "File"]) await on.button(page, name).tap();
  const { stages } = JSON.parse(await on.downloaded(page, () => on.button(page, "Save").tap()));
  assert.deepEqual(stages.map((stage) => stage.gate), ["inv", "nand2"]);
  assert.ok(stages[0].wire.length_um > 300 && stages[1].wire.length_um === 100);
  for (const name of on.TABS) {
    await on.showTab(page, name);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390, name);
  }
});

test("a finger that scrolls over a chart tries no size, and one that goes across does", async () => {
  const page = await site.open(on.PHONE);
  const chart = page.locator("canvas").first();
  const swipe = async (across, down) => {
    await chart.scrollIntoViewIfNeeded();
    const { x, y } = await on.centre(chart);
    await on.swipe(page, [0, 1, 2, 3, 4].map((step) => ({ x: x + step * across, y: y + step * down })));
    return page.getByTestId("trial").count();
  };
  assert.equal(await swipe(2, 25), 0);
  await page.waitForTimeout(1000);
  assert.equal(await swipe(20, 0), 1);
});

for (const colorScheme of ["light", "dark"]) {
  test(`axe-core finds nothing serious in the ${colorScheme} theme`, async () => {
    const page = await site.open({ colorScheme }, `${site.url}#example=across-the-block`);
    assert.ok(await page.locator(`html.${colorScheme}`).count());
    await page.evaluate(axe.source);
    const check = async (view) => {
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      assert.deepEqual(serious.map(({ id, nodes }) => `${view}: ${id} at ${nodes[0].html}`), []);
    };
    for (const name of on.TABS) {
      await on.showTab(page, name);
      await check(name);
    }
    const dialogs = { press: ["New", "Learn", "Share"], file: ["Your designs", "Export", "Shortcuts", "Make an exercise"] };
    for (const [open, name] of Object.entries(dialogs).flatMap(([way, names]) => names.map((name) => [on[way], name]))) {
      await open(page, name);
      await check(name);
      await on.press(page, "Close");
    }
    for (const opener of [on.button(page, "File"), on.value(page, "load"), on.button(page, "Present")]) {
      await opener.click();
      await check(String(opener));
      await page.keyboard.press("Escape");
    }
    for (const workspace of await page.getByRole("navigation").getByRole("button").allInnerTexts()) {
      await on.press(page, workspace);
      await check(workspace);
    }
    await page.goto(`${site.url}#example=one-inverter`);
    await on.type(page, "Electrical effort H", "7");
    await on.type(page, "Delay", "7");
    await check("an exercise");
    await page.goto(`${site.url}guide.html`);
    await page.evaluate(axe.source);
    await check("the guide");
  });
}
