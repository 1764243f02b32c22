// Long wires and energy.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as on from "./page.mjs";

const site = await on.siteForTests();

async function apply(page, row) {
  await page.getByRole("row", { name: row }).getByRole("button").click();
  await on.settled(page);
}

test("each plan applies in a click with the delay that it shows, and undoes in one", async () => {
  const [page, [reference]] = [await site.open(), await on.data("plans")];
  await on.openFile(page, reference.design);
  await on.showTab(page, "Long wires");
  const rows = await on.tableRows(page);
  assert.equal(rows.length, 6);
  for (const [name, , delay] of rows.slice(1)) {
    await apply(page, name);
    on.near((await on.delays(page)).ule, Number(delay), 2e-3);
    await on.press(page, "Undo");
    on.near((await on.delays(page)).ule, reference.sized_in_place_ps);
  }
  await apply(page, "Joint optimum");
  on.near((await on.delays(page)).ule, reference.best_known_ps, 1e-5);
});

test("dragging a gate along its wire keeps the length and shows delay against place", async () => {
  const page = await site.open();
  const start = await on.gate(page, 2);
  await on.drag(page, start, on.shifted(start, 60), () => page.getByText("Delay against the place of gate 2").waitFor());
  const [first, second] = (await on.saved(page)).stages.map((stage) => stage.wire.length_um);
  assert.ok(first > 100);
  on.near(first + second, 420);
  await page.getByTestId("schematic").press("f");
  await page.keyboard.press(".");
  assert.match(await page.getByRole("alert").innerText(), /gate 2 cannot slide: it is fixed in place/);
});

test("a delay limit or a picked point applies its sizes, which can be freed again", async () => {
  const [page, [reference]] = [await site.open(), await on.data("energy")];
  await on.openFile(page, reference.design);
  await on.showTab(page, "Energy");
  const fastest = await on.delays(page);
  await on.type(page, "Delay limit", "1 ps");
  assert.match(await page.locator(".message:not(:empty)", { hasText: /./ }).innerText(), /least delay possible is/);
  await on.type(page, "Delay limit", `${reference.max_delay_ps} ps`);
  await on.showTab(page, "Long wires");
  on.near(Number((await on.tableRows(page))[0][3]), reference.least_energy_fj, 2e-3);
  await on.showTab(page, "Energy");
  await apply(page, "2% more");
  on.near((await on.delays(page)).ule, fastest.ule * 1.02);
  await on.click(page, await on.centre(page.locator("canvas")));
  assert.ok((await on.delays(page)).ule > fastest.ule * 1.03);
  await on.press(page, "Free the sizes");
  assert.deepEqual(await on.delays(page), fastest);
});
