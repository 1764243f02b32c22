// The models with slew, SPICE export, and fitting pasted measurements.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import * as on from "./page.mjs";

const site = await on.siteForTests();
const risingPs = async (page) => Number((await page.locator(".by-model strong").first().innerText()).split(" ")[0]);

test("a model that lacks data offers a technology, then follows the supply and warns", async () => {
  const page = await site.open();
  await on.showTab(page, "Models");
  await on.press(page, "Physical");
  assert.match(await page.getByRole("tabpanel").innerText(), /needs a technology that is fitted/);
  await on.press(page, "Use PTM 65 nm");
  const [nominal, charts] = [await risingPs(page), await on.chartPixels(page)];
  await on.type(page, "Vdd", "700 mV");
  assert.ok((await risingPs(page)) > 1.3 * nominal);
  assert.notDeepEqual(await on.chartPixels(page), charts);
  await on.press(page, "XLE");
  assert.match(await page.getByRole("tabpanel").innerText(), /Warning\. XLE was fitted at 1\.1 V/);
});

test("the exported deck runs in ngspice", async () => {
  const page = await site.open();
  await on.file(page, "Export");
  const deck = await on.downloaded(page, () => on.button(page, "SPICE").click());
  const output = String(execFileSync("ngspice", ["-b"], { input: deck, stdio: "pipe" }));
  on.near(Number(output.match(/rise_delay\s*=\s*(\S+)/)[1]) * 1e12, 269.34, 0.25);
});

test("pasted delays give τ, g and p", async () => {
  const page = await site.open();
  await on.press(page, "Technology");
  await on.field(page, "Measured delays").fill("Lab 2\nh\tINV\tNAND2\n1\t12,5\t21\n2\t17,5\t27\n4\t27,5\t39\n");
  await on.press(page, "Use τ and p");
  const rows = await on.tableRows(page.getByRole("group", { name: "Fitted lines" }));
  assert.deepEqual(rows.map((row) => row.slice(0, 5)), [["INV", "5.00", "7.50", "1.000", "1.500"], ["NAND2", "6.00", "15.00", "1.200", "3.00"]]);
  const { technology } = await on.saved(page);
  on.near(technology.r0_ohm * technology.c0_ff, 5000, 1e-4);
});

test("pasted delays show what was understood, and a fault in them is not blamed on the connection", async () => {
  const page = await site.open();
  await on.press(page, "Technology");
  await on.field(page, "Measured delays").fill("Input slew 0,1 ns\nh;lab's INV (nsec)\n1;0,0105\n2;0,0155\n");
  await page.getByText("is taken as a title").waitFor();
  assert.deepEqual((await on.tableRows(page.getByRole("group", { name: "What was read" })))[1], ["lab's INV (nsec)", "delay in ns, from its heading", "10.5 to 15.5 ps", "2"]);
  for (const [text, cause] of [["h;INV\n1;1e13\n2;2e13", /no gate takes/], ["h;INV\n1;10\n1.001;9e7", /no usable technology/]]) {
    await on.field(page, "Measured delays").fill(text);
    await page.getByText(cause).waitFor();
  }
});
