// The gallery and the tabs that a class uses.
import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { leastDelays } from "./oracle.mjs";
import * as on from "./page.mjs";
import { ROOT } from "./site.mjs";

const site = await on.siteForTests();
const example = (id, options) => site.open(options, `${site.url}#example=${id}`);

test("every example opens from the gallery, with the delays of an independent solver", async () => {
  const page = await site.open();
  for (const file of await readdir(join(ROOT, "gallery"))) {
    const { design } = JSON.parse(await readFile(join(ROOT, "gallery", file), "utf8"));
    if (/^ptm/.test(design.technology)) design.technology = JSON.parse(await readFile(join(ROOT, "crates/ule-core/presets", `${design.technology}.json`), "utf8"));
    await on.press(page, "Learn");
    await page.locator(`[data-example="${file.replace(".json", "")}"]`).click();
    await on.press(page, "Path");
    const [found, expected] = [await on.delays(page), leastDelays(design)];
    on.near(found.le, expected.le, 1e-5);
    on.near(found.ule, expected.ule);
    const lesson = await page.getByRole("complementary", { name: "Lesson" }).innerText();
    assert.ok(lesson.includes(design.name) && !lesson.includes("["), lesson);
  }
});

/** These always have a chart. The others have sums, drawings or tables, or a chart only once it is asked for. */
const TABS_WITH_CHARTS = ["curves", "compare", "sweep", "energy", "converge"];

/** Whether the text has the figure whole: "4" is not in "14", "0.4" or "4.5". */
const hasFigure = (text, figure) => new RegExp(`(?<!\\d\\.?)${figure.replace(/[.*+?^${}()|[\]\\]/g, "\\$&")}(?!\\.?\\d)`).test(text);

test("each step of each lesson has its figure in view, and quotes numbers that the page shows", async () => {
  const page = await site.open({ viewport: { width: 1280, height: 720 } });
  let charts = 0;
  let quoted = 0;
  for (const file of await readdir(join(ROOT, "gallery"))) {
    await page.goto(`${site.url}#example=${file.replace(".json", "")}`);
    const lesson = JSON.parse(await readFile(join(ROOT, "gallery", file), "utf8"));
    const { design, steps = [] } = lesson;
    await page.locator(".lesson", { hasText: design.name }).waitFor();
    for (const { text, view = lesson.view } of [lesson, ...steps]) {
      await on.settled(page);
      const shown = (await page.locator(".drawing, .delays, .tabs").allInnerTexts()).join(" ");
      const figures = await page.locator(".lesson .words > p:first-child strong").allInnerTexts();
      // Each name in brackets becomes one figure.
      assert.ok(figures.length >= text.split("[").length - 1, `${file}: only ${figures.length} figures`);
      for (const figure of figures) assert.ok(hasFigure(shown, figure), `${file}: ${figure}`);
      quoted += figures.length;
      const chart = page.locator("canvas").first();
      if (await chart.count()) {
        const box = await chart.boundingBox();
        assert.ok(box.y + box.height <= 720, `${file}: its chart ends at ${box.y + box.height}`);
        charts += 1;
      } else {
        assert.ok(lesson.view?.workspace === "circuit" || !TABS_WITH_CHARTS.includes(view?.tab ?? "curves"), `${file}: its chart is missing`);
      }
      await on.press(page, "Step on");
    }
    assert.match(await page.locator(".lesson").innerText(), /Try it\./);
  }
  assert.ok(charts >= 20 && quoted >= 50, `only ${charts} charts and ${quoted} figures`);
});

test("on a phone, Fig. 5 and Fig. 6 open with their charts in view", async () => {
  for (const id of ["fig-5", "fig-6"]) {
    const box = await (await example(id, on.PHONE)).locator("canvas").first().boundingBox();
    assert.ok(box.y + box.height <= 844, `${id} ends at ${box.y + box.height}`);
  }
});

test("the working has the slides' numbers, and says when the formula does not apply", async () => {
  const page = await example("three-nands-8c");
  await on.showTab(page, "Working");
  const text = async () => (await page.locator(".working").first().textContent()).replaceAll(" =", "=");
  assert.match(await text(), /F=GBH=64\/27×1×8=18\.96.*=2\.667/);
  await on.type(page, "Size x", "9");
  assert.match(await text(), /does not apply here: gate \d is pinned/);
});

test("a sweep follows its settings, through the worker for a long path", async () => {
  const page = await site.open();
  await on.showTab(page, "Sweep");
  const before = await on.chartPixels(page);
  await on.choose(page, "Sweep the", "load");
  await on.type(page, "to", "10 fF");
  assert.notEqual((await on.chartPixels(page))[1], before[1]);
  assert.match(await page.locator("canvas").nth(1).getAttribute("aria-label"), /At 10 fF, LE's sizes take 681 ps and ULE's 269 ps/);

  const stages = Array.from({ length: 500 }, (_, index) => ({ gate: "inv", size: index ? undefined : 1 }));
  await on.openFile(page, { version: 1, technology: "textbook", stages, load_ff: 1 });
  await on.showTab(page, "Sweep");
  await on.type(page, "to", "1");
  assert.match(await page.locator("canvas").getAttribute("aria-label"), /ULE's 1000 τ/);
  assert.equal(page.workers().length, 1);
});

test("relaxation is stepped and played to the optimum", async () => {
  const page = await site.open();
  await on.showTab(page, "Converge");
  await on.press(page, "Step");
  assert.match(await page.getByTestId("step").innerText(), /^Pass 1: gate 2/);
  assert.match(await page.getByTestId("schematic").innerText(), /now ×/);
  await on.press(page, "Play");
  await page.getByTestId("step").getByText("Pass 2").waitFor();
  await on.press(page, "End");
  assert.match(await page.getByTestId("step").innerText(), /269 ps, 0% above the optimum/);
  await on.press(page, "TILOS");
  await on.type(page, "Sizes", "8");
  await on.press(page, "End");
  assert.equal((await page.getByTestId("schematic").innerText()).match(/now ×8\.00/g).length, 4);
});

test("structures are ranked, and the best number of inverters is applied in a click", async () => {
  const page = await site.open();
  await on.openFile(page, { version: 1, technology: "textbook", stages: [{ gate: "inv", size: 1 }], load_ff: 64 });
  await on.showTab(page, "Compare");
  await on.press(page, "Keep this structure");
  await on.press(page, "Add 2 inverters");
  on.near((await on.delays(page)).ule, 15);
  const rows = await on.tableRows(page.getByRole("group", { name: "Structures" }));
  assert.deepEqual(rows.map((row) => row[2]), ["15.00", "65.0"]);
  assert.equal(await page.locator(".warning").count(), 0);
  await on.typeOver(page, "load", "8");
  assert.match(await page.locator(".warning").innerText(), /not fair.*loads/);
});
