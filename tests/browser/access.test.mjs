// The page by keyboard alone, by touch alone, on a projector, and under axe-core.
import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import * as on from "./page.mjs";

const site = await on.siteForTests();

/** Presses Tab until the element has the focus. */
async function tabTo(page, locator) {
  for (let presses = 0; presses < 150; presses++) {
    if (await locator.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press("Tab");
  }
  assert.fail("Tab never reaches it");
}

test("Fig. 4's path is built by keyboard alone", async () => {
  const page = await site.open();
  const enter = async (locator, text = "") => {
    await tabTo(page, locator);
    await page.keyboard.type(`${text}\n`);
    await on.settled(page);
  };
  await enter(on.button(page, "Designs"));
  await enter(on.button(page, "New path"));
  await enter(on.field(page, "Length"), "1 mm");
  await tabTo(page, page.getByTestId("schematic"));
  await page.keyboard.type("nw");
  await enter(on.field(page, "Load"), "10 C0");
  await on.showsCase(page, "Fig. 4");
});

test("a path is built by touch alone, at 390 px", async () => {
  const page = await site.open({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });
  for (const name of ["Menu", "Designs", "New path", "Wire", "NAND", "Wire"]) await on.button(page, name).tap();
  await on.settled(page);
  const [start, screen] = [await on.handle(page, 1), await page.context().newCDPSession(page)];
  for (const [type, moved] of [["touchStart", 0], ["touchMove", 20], ["touchMove", 40], ["touchEnd"]]) {
    await screen.send("Input.dispatchTouchEvent", { type, touchPoints: moved === undefined ? [] : [on.shifted(start, moved)] });
  }
  await on.button(page, "Menu").tap();
  const { stages } = JSON.parse(await on.downloaded(page, () => on.button(page, "Save").tap()));
  assert.deepEqual(stages.map((stage) => stage.gate), ["inv", "nand2"]);
  assert.ok(stages[0].wire.length_um > 300 && stages[1].wire.length_um === 100);
  for (const tab of await page.getByRole("tab").all()) {
    await tab.tap();
    await on.settled(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390, await tab.innerText());
  }
});

test("presenting at 1280x720 enlarges the text and keeps Fig. 4 in view", async () => {
  const page = await site.open({ viewport: { width: 1280, height: 720 } });
  await on.press(page, "Present");
  assert.ok((await page.getByTestId("ule-delay").evaluate((element) => parseFloat(getComputedStyle(element).fontSize))) >= 18);
  const chart = await page.locator("canvas").first().boundingBox();
  assert.ok(chart.height > 200 && chart.y + chart.height <= 720);
  await page.keyboard.press("Escape");
  await on.field(page, "Load").waitFor();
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
    for (const name of await page.getByRole("tab").allInnerTexts()) {
      await on.showTab(page, name);
      await check(name);
    }
    for (const name of ["Examples", "Designs", "Export", "Shortcuts", "Share"]) {
      await on.press(page, name);
      await check(name);
      await on.press(page, "Close");
    }
    for (const workspace of await page.getByRole("navigation").getByRole("button").allInnerTexts()) {
      await on.press(page, workspace);
      await check(workspace);
    }
  });
}
