// Drawing a path by real gestures, and reading the results.

import assert from "node:assert/strict";
import { test } from "node:test";
import * as on from "./page.mjs";

const site = await on.siteForTests();
const gates = async (page) => (await on.saved(page)).stages.map((stage) => stage.gate).join(" ");

async function assertEveryChartChanged(page, before) {
  const after = await on.chartPixels(page);
  assert.ok(before.length > 0, "there was no chart");
  assert.equal(after.length, before.length);
  after.forEach((pixels, index) => assert.notEqual(pixels, before[index]));
}

test("the first screen shows the example, both delays and Fig. 4 together", async () => {
  for (const viewport of [{ width: 1440, height: 900 }, { width: 1280, height: 720 }]) {
    const page = await site.open({ viewport });
    const { le, ule } = await on.delays(page);
    on.near(le, 680.62, 1e-5);
    on.near(ule, 269.34, 2e-5);
    assert.match(await page.locator(".verdict").innerText(), /cuts the delay by 60%[^]*capacitance saves 400 ps[^]*11 ps more, or 3.9%/);
    on.near(Number(await page.getByTestId("le-with-wire-c-delay").getAttribute("data-ps")), 280.35, 2e-5);
    assert.match(await page.locator(".bars").innerText(), /logical effort \(LE\)[^]*unified logical effort \(ULE\)/);
    assert.ok((await on.field(page, "Load").boundingBox()).y < 200);
    const chart = await page.locator("canvas").first().boundingBox();
    assert.ok(chart.height > 200 && chart.y + chart.height <= viewport.height);
  }
});

test("the paper's Fig. 4 path is drawn from one gate", async () => {
  const page = await site.open();
  await on.openFile(page, { version: 1, technology: "ule-65nm", stages: [{ gate: "inv", size: 1 }], load_ff: 1 });
  const before = await on.chartPixels(page);
  await on.drag(page, await on.centre(on.button(page, "NAND")), on.shifted(await on.handle(page, 1), 20));
  await on.drag(page, await on.centre(on.button(page, "Wire")), await on.handle(page, 2));
  await on.drag(page, await on.handle(page, 1), on.shifted(await on.handle(page, 1), 90));
  await on.type(page, "Length", "1 mm");
  await on.type(page, "Load", "10 C0");
  await on.showsCase(page, "Fig. 4");
  await assertEveryChartChanged(page, before);
});

test("stretching a wire updates everything during the drag, and is one undo step", async () => {
  const page = await site.open();
  const [before, charts, start] = [await on.delays(page), await on.chartPixels(page), await on.handle(page, 4)];
  await on.drag(page, start, on.shifted(start, 30), async () => {
    assert.ok((await on.delays(page)).ule > before.ule);
    await assertEveryChartChanged(page, charts);
    assert.ok(Math.abs((await on.handle(page, 4)).x - start.x - 30) < 3);
  });
  const after = await on.delays(page);
  assert.ok((await page.evaluate(() => performance.getEntriesByName("edit").length)) >= 3);
  await page.keyboard.press("Control+z");
  assert.deepEqual(await on.delays(page), before);
  assert.ok(await on.button(page, "Undo").isDisabled());
  await on.press(page, "Redo");
  assert.deepEqual(await on.delays(page), after);
});

test("gates are reordered, retyped, inserted, loaded, pinned and deleted", async () => {
  const page = await site.open();
  await on.drag(page, await on.gate(page, 2), on.shifted(await on.gate(page, 3), 30));
  assert.equal(await gates(page), "inv nor2 nand2 inv nand3");
  await on.drag(page, await on.centre(on.button(page, "XOR")), await on.gate(page, 5));
  await page.getByTestId("schematic").press("Delete");
  await on.drag(page, await on.centre(on.button(page, "MUX")), on.shifted(await on.handle(page, 4), -70));
  await on.type(page, "Inputs", "8");
  await on.press(page, "Branch");
  await on.press(page, "Side load");
  await on.press(page, "Pin");
  const { stages } = await on.saved(page);
  assert.equal(await gates(page), "inv nor2 nand2 inv mux8");
  on.near(stages[3].wire.length_um + stages[4].wire.length_um, 1500);
  assert.deepEqual([stages[4].branching, stages[4].far_load_ff, stages[4].size > 0], [2, 7, true]);
});

test("fields take what engineers type, and refuse the rest in place", async () => {
  const page = await site.open();
  await on.click(page, await on.gate(page, 4));
  const before = await on.delays(page);
  for (const [text, message] of [["1,500", /1500 or 1\.500/], ["-3", /zero or more/], ["3 fF", /not a length/]]) {
    await on.type(page, "Length", text);
    assert.match(await page.locator(".message:not(:empty)", { hasText: /./ }).innerText(), message);
    assert.equal(await on.field(page, "Length").inputValue(), text);
    assert.deepEqual(await on.delays(page), before);
  }
  await on.type(page, "Length", "1,5 mm");
  assert.equal(await page.locator('[aria-invalid="true"]').count(), 0);
  await on.field(page, "Length").fill("2mm");
  await on.click(page, await on.gate(page, 2));
  assert.deepEqual((await on.saved(page)).stages.map((stage) => stage.wire.length_um), [20, 400, 100, 2000, 50]);
});

test("pointing at Fig. 4 reads it off, and dragging tries a size", async () => {
  const page = await site.open({ deviceScaleFactor: 2 });
  await on.click(page, await on.gate(page, 4));
  const [canvas, before] = [page.locator("canvas").first(), await on.delays(page)];
  assert.equal(await canvas.evaluate((canvas) => canvas.width / canvas.clientWidth), 2);
  const middle = await on.centre(canvas);
  await page.mouse.move(middle.x, middle.y);
  assert.match(await page.locator(".readout").innerText(), /where they cross\s+31\.3 ps/);
  await on.drag(page, middle, on.shifted(middle, 120));
  assert.match(await page.getByTestId("trial").innerText(), /the path takes \d+ ps \(\+\d/);
  assert.deepEqual(await on.delays(page), before);
  await on.press(page, "Pin it");
  assert.ok((await on.delays(page)).ule > before.ule);
});

test("every reference chain opens with its delays", async () => {
  const page = await site.open();
  for (const { name, design } of await on.data("chains")) {
    await on.openFile(page, design);
    await on.showsCase(page, name);
  }
});

test("a bad file is named, and the design stays", async () => {
  const page = await site.open();
  const [before, design] = [await on.delays(page), await on.data("sketch")];
  design.stages[2].gate = "nandy";
  for (const [content, message] of [[design, /bad\.json.*stage 3, gate: unknown gate/], ["{", /line 1/]]) {
    await on.openFile(page, content, "bad.json");
    assert.match(await page.getByRole("alert").innerText(), message);
    assert.deepEqual(await on.delays(page), before);
  }
});

test("the table of stages, the units and the technology follow their settings", async () => {
  const page = await site.open();
  await on.openFile(page, (await on.data("chains")).find((chain) => chain.name === "three NAND2, load 8C").design);
  await on.showTab(page, "Stages");
  assert.deepEqual((await on.tableRows(page))[2].slice(0, 10), ["3", "NAND2", "4/3", "2.00", "0", "2", "0", "3.00", "4.00", "4.67"]);
  assert.equal(await page.getByTestId("ule-delay").innerText(), "14.00 τ");
  await on.choose(page, "Units", "FO4, C₀");
  assert.equal(await page.getByTestId("ule-delay").innerText(), "2.80 FO4");
  await on.press(page, "Technology");
  await on.type(page, "Resistance R0", "2k");
  await on.type(page, "Parasitic delay pinv", "0");
  on.near((await on.delays(page)).ule, 16);
});

test("a path of 10,000 stages opens, scrolls and zooms", async () => {
  const page = await site.open();
  const stages = Array.from({ length: 10_000 }, (_, index) => ({ gate: "inv", size: index ? undefined : 1 }));
  await on.openFile(page, { version: 1, technology: "textbook", stages, load_ff: 1 });
  await page.getByText(/^2\sINV$/).waitFor();
  on.near((await on.delays(page)).ule, 20_000);
  await page.getByTestId("schematic").press("End");
  await page.getByText(/^10000\sINV$/).waitFor();
  const before = await page.locator("[data-handle]").count();
  await on.press(page, "Zoom out");
  assert.ok((await page.locator("[data-handle]").count()) > before);
});
