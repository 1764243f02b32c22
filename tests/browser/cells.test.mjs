// From a library and a timing report to a list of cell changes; and whole circuits.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import * as on from "./page.mjs";
import { ROOT } from "./site.mjs";

const site = await on.siteForTests();
const seed = (name) => readFile(join(ROOT, "fuzz/seeds", name));
const result = (page) => page.getByRole("status", { name: "Result" }).innerText();

async function apply(page, row) {
  await page.getByRole("row", { name: row }).getByRole("button").first().click();
  await on.settled(page);
}

test("a report and then its library give the path, the changes, and a link that warns and stands alone", async () => {
  const page = await site.open();
  const report = String(await seed("report/synopsys.rpt")).replace("core/U1/Y", "core/U0/Y (inv_1) 30.00 20.00 120.00 f\n core/U1/Y").replace(/core\/U1\/A/, "core/U0/A").replaceAll("162.00 f", "162.00 r");
  await on.openFile(page, report, "sta.rpt");
  assert.match(await page.locator(".notice").innerText(), /has 1 path\. Now drop its Liberty library/);
  await on.openFile(page, gzipSync(await seed("liberty/small.lib")), "small.lib.gz");
  await page.getByText("The report gives 135.0 ps").waitFor();
  assert.match(await page.getByTestId("schematic").innerText(), /U1/);
  await on.click(page, await on.gate(page, 2));
  await on.type(page, "At wire’s end", "60 fF");
  await apply(page, "Best cells");
  assert.match(String(await on.downloaded(page, () => on.button(page, "Save as Tcl").click())), /^replace_cell \{core\/U1\} \{inv_4\}$/m);

  await on.press(page, "Share");
  assert.equal(await on.field(page, "Link").count(), 0);
  await on.press(page, "I may share them: make the link");
  const other = await site.open({}, await on.field(page, "Link").inputValue());
  assert.equal(await other.locator(".by-model").innerText(), await page.locator(".by-model").innerText());
  assert.ok(!JSON.stringify(await on.saved(other)).includes("nand_1"));
});

test("a library shows its families, and a broken one names its line", async () => {
  const [page, library] = [await site.open(), String(await seed("liberty/small.lib"))];
  await on.openFile(page, library.replace("type (two) {", "type (two {"), "broken.lib");
  assert.match(await page.getByRole("alert").innerText(), /broken\.lib was not opened: line 5/);
  await on.openFile(page, library, "small.lib");
  await on.press(page, "Technology");
  await apply(page, "nand_1 B");
  await page.getByRole("heading", { name: "nand_1, B → Y" }).waitFor();
  await on.press(page, "Start a path with it");
  assert.deepEqual((await on.saved(page)).stages[0].gate, { cell: "nand_1", pin: "B", output: "Y" });
});

test("a circuit file is timed and sized, and survives a reload", async () => {
  const page = await site.open();
  await on.openFile(page, await seed("netlist/circuit.json"), "nand.json");
  // 1.1 kΩ × 0.987 fF + 13.02 + 8.8 kΩ × 26 fF + 0.92 at size 1, and 2·√(1.085 × 228.8) + 13.94 at best.
  await page.getByText("244 ps", { exact: true }).waitFor();
  await on.press(page, "Sizing");
  await apply(page, "global optimum");
  await page.reload();
  await page.getByRole("status", { name: "Result" }).getByText("45.5 ps").waitFor();
  on.near((await on.saved(page)).gates[0].size, Math.sqrt(228.8 / 1.0853), 0.04);
});

test("a path is opened from a circuit and written back, and the loop steps", async () => {
  const page = await site.open();
  await on.press(page, "Circuit");
  const before = await result(page);
  await apply(page, "c8");
  assert.ok((await on.saved(page)).stages.some((stage) => stage.far_load_ff > 0));
  await on.press(page, "Write sizes back to the circuit");
  const written = await result(page);
  assert.notEqual(written, before);
  await on.press(page, "Undo");
  await on.press(page, "Circuit");
  await on.press(page, "Sizing");
  await on.press(page, "Step the loop");
  assert.equal(await result(page), written);

  const view = () => page.getByTestId("diagram").locator("svg").getAttribute("viewBox");
  const whole = await view();
  await on.press(page, "Zoom in");
  assert.notEqual(await view(), whole);
});

const small = (name) => readFile(join(ROOT, "tests/data/cases", name));
const tcl = async (page) => String(await on.downloaded(page, () => on.button(page, "Save as Tcl").click()));

async function tick(page, name) {
  await page.getByRole("checkbox", { name }).check();
  await on.settled(page);
}

test("a met path says so first, and its delay cell stays until it is allowed to change", async () => {
  const page = await site.open();
  await on.openFile(page, await small("delay_cell_swapped/tiny.lib"), "tiny.lib");
  await on.openFile(page, gzipSync(await small("delay_cell_swapped/path.rpt")), "path.rpt.gz");
  assert.match(await page.locator(".cells p:visible").first().innerText(), /already meets timing, with 886 ps/);
  await page.getByText(/is in a delay cell.*u2 \(DL1\)/).waitFor();
  assert.doesNotMatch(await tcl(page), /replace_cell/);
  await tick(page, "hold cells");
  await page.getByText("Hold times are not checked").waitFor();
  assert.match(await tcl(page), /^# Warning: Hold times[^]*^replace_cell \{u2\} \{BUF\}$/m);
});

test("a shared net is named on the page and in the Tcl, and can be spared", async () => {
  const page = await site.open();
  await on.openFile(page, await small("tcl_names/tiny.lib"), "tiny.lib");
  const report = String(await small("reports/path.rpt")).replaceAll("(INV)", "(INV1)").replace(/1( +2.0000 +n1)/, "3$1");
  await on.openFile(page, report, "path.rpt");
  await page.getByText(/shared nets, which have other sinks: n1 after u1/).waitFor();
  assert.match(await tcl(page), /n1 after u1[^]*replace_cell \{u2\} \{INV4\}/);
  await on.choose(page, "Shared nets", "never delay them");
  assert.doesNotMatch(await tcl(page), /replace_cell/);
});

test("a library's files join whatever their supplies, and bring what they include", async () => {
  const page = await site.open();
  const at = async (name, volts) => String(await small(name)).replace("delay_model", `nom_voltage : ${volts}; delay_model`);
  await on.openFile(page, await at("thresholds/wide.lib", 0.7), "wide.lib");
  await on.openFile(page, await at("thresholds/narrow.lib", 0.77), "narrow.lib");
  assert.match(await page.locator(".notice").innerText(), /1 cell more, which makes 2 cells/);
  await on.openFile(page, gzipSync(await small("thresholds/path.json")), "path.json.gz");
  assert.match(await page.locator(".by-model").innerText(), /169\.2 ps .* 196\.4 ps/);

  await on.openFile(page, await small("include_file/tiny.lib"), "tiny.lib");
  assert.match(await page.getByRole("alert").innerText(), /include_file "more.lib"/);
  await page.getByTestId("open-file").setInputFiles(["more.lib", "tiny.lib", "path.json"].map((name) => join(ROOT, "tests/data/cases/include_file", name)));
  await page.locator(".by-model").getByText("51.0 ps").waitFor();
});

test("a gzipped netlist with hierarchy opens, and a clock that it was not told about is named", async () => {
  const page = await site.open();
  await on.openFile(page, await seed("liberty/small.lib"), "small.lib");
  const netlist = `module bit (k, y); input k; output y; dff_1 r (.CK(k), .D(y), .Y(q)); inv_1 u (.A(q), .Y(y)); endmodule
    module top (ck, y); input ck; output y; inv_1 tree (.A(ck), .Y(k)); bit b (k, y); endmodule`.replaceAll("bit", "slice");
  await on.openFile(page, gzipSync(netlist), "top.v.gz");
  await on.press(page, "Sizing");
  await page.getByText("The netlist has clocks (from ck)").waitFor();
  assert.match(await tcl(page), /Left alone: the clock network \(1 cell\)/);
});
