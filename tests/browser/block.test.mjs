// A whole block on the page. OpenSTA is the judge.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import axe from "axe-core";
import * as on from "./page.mjs";
import { ROOT } from "./site.mjs";

const site = await on.siteForTests();
const inspector = (page) => page.getByRole("complementary", { name: "Inspector" });
const changes = (page) => page.locator(".change-list tbody tr");

/** The example's files, by their extensions. */
const example = await (async () => {
  const page = await site.open();
  await on.openExampleBlock(page);
  await on.press(page, "Constraints");
  const files = {};
  for (const extension of ["lib", "v", "sdc", "spef"]) {
    files[extension] = String(await on.downloaded(page, () => on.press(page, `Download accumulator.${extension}`)));
  }
  return files;
})();

async function drop(page, files) {
  const each = ([extension, text]) => ({ name: `mine.${extension}`, mimeType: "text/plain", buffer: Buffer.from(text) });
  await page.getByTestId("open-file").setInputFiles(Object.entries(files).map(each));
  await page.waitForTimeout(100);
  await on.settled(page);
}

async function showsOpenStasSlack(page, files) {
  const folder = await mkdtemp(join(tmpdir(), "ule-block-"));
  const script = `read_liberty a.lib; read_verilog a.v; link_design accumulator; source a.tcl
    set_operating_conditions -analysis_type on_chip_variation; source a.sdc; read_spef -max a.spef; read_spef -min a.spef
    ${await readFile(join(ROOT, "tests/data/block/slacks.tcl"))}`;
  for (const [extension, text] of Object.entries({ tcl: "", ...files, run: script })) await writeFile(join(folder, `a.${extension}`), text);
  const log = String(execFileSync("sta", ["-no_splash", "-exit", "a.run"], { cwd: folder }));
  await rm(folder, { recursive: true });
  const expected = Math.min(...[...log.matchAll(/^SLACK max \S+ (\S+)/gm)].map((match) => Number(match[1])));
  const found = await on.worstSlack(page);
  assert.ok(Math.abs(found - expected) < 0.5, `found ${found}, expected ${expected}`);
  return found;
}

const saved = async (page, kind) => String(await on.downloaded(page, () => on.press(page, kind)));

async function swap(page, gate, cell) {
  await on.type(page, "Gate", gate);
  await inspector(page).getByRole("button", { name: cell, exact: true }).click();
  return on.worstSlack(page);
}

test("a swap gives the slack that its row promised, and each change can be undone alone", async () => {
  const page = await site.open();
  await drop(page, example);
  const given = await showsOpenStasSlack(page, example);
  await page.locator("[data-gate]", { hasText: "u_sum11" }).first().click();
  await on.settled(page);
  const promised = (await on.tableRows(inspector(page))).find(([cell]) => cell === "XOR2_X4")[2];
  const swapped = await swap(page, "u_sum11", "XOR2_X4");
  on.near(swapped, Number(promised.replace("−", "-")), 1e-3);
  await swap(page, "u_carry3", "NAND2_X2");
  await showsOpenStasSlack(page, { ...example, tcl: await saved(page, "Tcl") });

  await on.type(page, "Gate", "u_sum10");
  await on.press(page, "Add a buffer on its wire");
  await changes(page).nth(2).waitFor();
  await showsOpenStasSlack(page, { ...example, v: await saved(page, "Verilog"), spef: await saved(page, "SPEF") });
  for (const name of ["u_carry3", "ule_buffer"]) await changes(page).filter({ hasText: name }).getByRole("button").click();
  on.near(await on.worstSlack(page), swapped);
  await changes(page).getByRole("button").click();
  assert.equal(await on.worstSlack(page), given);
});

test("a repair closes timing, and applies again when the same files are dropped", async () => {
  const page = await site.open();
  for (const extension of ["v", "lib", "sdc", "spef"]) await drop(page, { [extension]: example[extension] });
  await on.worstSlack(page);
  await on.press(page, "Repair timing");
  await page.getByText("must be placed and routed again").waitFor();
  const repaired = await showsOpenStasSlack(page, { ...example, v: await saved(page, "Verilog"), spef: await saved(page, "SPEF") });
  assert.ok(repaired >= 0);
  assert.doesNotMatch(await page.evaluate(() => JSON.stringify({ ...localStorage })), /D_NET|create_clock|endmodule|cell_rise|"circuit\\":\{/);

  const later = await site.tab(page.context());
  await later.getByText("Kept from before").waitFor();
  for (const extension of ["spef", "v", "lib", "sdc"]) await drop(later, { [extension]: example[extension] });
  on.near(await on.worstSlack(later), repaired, 1e-3);
});

test("files that are dropped while others are being read wait their turn, and a refusal among them stays", async () => {
  const page = await site.open();
  const files = [["empty.v", ""], ...["lib", "sdc", "v", "spef"].map((extension) => [`mine.${extension}`, example[extension]])];
  await page.evaluate((files) => {
    for (const [name, text] of files) {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }
  }, files);
  await showsOpenStasSlack(page, example);
  assert.match(await page.getByRole("alert").innerText(), /^empty\.v was not opened: the file is empty/);
});

test("it asks for a period with no SDC, says that wires are unknown, and lists what it does not understand", async () => {
  const page = await site.open();
  await drop(page, { lib: example.lib, v: example.v });
  await on.press(page, "Time it as a block");
  await on.type(page, "Clock period", "3 ns");
  const slack = await on.worstSlack(page);
  await page.getByText("wires unknown").waitFor();
  await on.type(page, "Clock period", "3.5 ns");
  on.near(await on.worstSlack(page), slack + 500);

  await drop(page, { sdc: "create_clock -period 2000 clock\n<b>set_magic</b> 3\n" });
  await on.worstSlack(page);
  await page.getByRole("button", { name: /warnings/ }).click();
  await on.settled(page);
  assert.deepEqual((await on.tableRows(page.getByRole("region", { name: "Views" })))[0].slice(0, 2), ["2", "<b>set_magic</b>"]);

  await drop(page, { spef: example.spef.replace(/\*RES\n.*/, "*RES\n1 a b many") });
  await page.getByText(/mine\.spef.*line \d+/).waitFor();
  await drop(page, { spef: example.spef, sdc: example.sdc });
  await showsOpenStasSlack(page, example);
});

test("a path is found by a cell on it, opens in Path, and gives its cells back", async () => {
  const page = await site.open();
  const given = await on.openExampleBlock(page);
  await on.field(page, "Find a pin or an instance").fill("carry10");
  await on.settled(page);
  assert.deepEqual((await on.tableRows(page.getByRole("region", { name: "Views" }))).map(([end]) => end), ["u_total11/D", "u_far11/D"]);
  await on.press(page, "Open in Path");
  await page.getByRole("button", { name: /^Apply/ }).last().click();
  await on.press(page, "Write the cells back to the block");
  await changes(page).first().waitFor();
  assert.ok((await showsOpenStasSlack(page, { ...example, tcl: await saved(page, "Tcl") })) > given + 100);
});

for (const [name, options] of Object.entries({ "a dark laptop": { colorScheme: "dark", viewport: { width: 1280, height: 720 } }, "a phone": on.PHONE })) {
  test(`on ${name}, no view of a block is too wide, and axe-core finds nothing serious`, async () => {
    const page = await site.open(options);
    await on.openExampleBlock(page);
    await swap(page, "u_sum11", "XOR2_X2");
    await page.evaluate(axe.source);
    for (const view of ["This path", "Design rules", "Repair", "Constraints", "Timing"]) {
      await on.press(page, view);
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      assert.deepEqual(serious.map(({ id, nodes }) => `${view}: ${id} at ${nodes[0].html}`), []);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), view);
    }
  });
}

test("a first change keeps its path on show, and Export offers nothing of another path", async () => {
  const page = await site.open();
  await on.openExampleBlock(page);
  const route = async () => (await page.locator(".route").innerText()).match(/: (.*),/)[1];
  const before = await route();
  await inspector(page).getByRole("button", { name: "XOR2_X4" }).click();
  await on.worstSlack(page);
  await on.press(page, "Add a buffer on its wire");
  await on.worstSlack(page);
  assert.equal(await route(), before);
  await on.file(page, "Export");
  const offered = await page.getByRole("dialog").innerText();
  assert.match(offered, /Worst paths/);
  assert.doesNotMatch(offered, /Drawing|ngspice deck|Stages at/);
});

test("Back returns from a path to its block, and writing the path back keeps a later repair", async () => {
  const page = await site.open();
  await on.openExampleBlock(page);
  await on.press(page, "Path");
  await page.getByText("This inverter is no part of the block").waitFor();
  await page.goBack();
  await on.press(page, "Open in Path");
  await page.getByRole("button", { name: "Write the cells back to the block" }).waitFor();
  await page.goBack();
  await on.press(page, "Repair timing");
  await page.getByText("must be placed and routed again").waitFor();
  const repaired = await on.worstSlack(page);
  await on.press(page, "Path");
  await on.press(page, "Write the cells back to the block");
  await page.getByText("Kept: the block’s later changes").waitFor();
  assert.ok(repaired > 0);
  on.near(await on.worstSlack(page), repaired, 1e-3);
});

test("a change during a repair stops it and is kept, and a selected buffer can be taken back", async () => {
  const page = await site.open();
  await on.openExampleBlock(page);
  // The repair's job never reaches the worker, so it is still running when the cell is clicked.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (parcel) {
      if (!parcel.request.includes('"Repair":')) post.call(this, parcel);
    };
  });
  await page.getByRole("button", { name: "Repair timing" }).click();
  await page.getByRole("button", { name: "Stop repairing" }).waitFor();
  await inspector(page).getByRole("button", { name: "XOR2_X4" }).click();
  await page.getByText("The repair was stopped").waitFor();
  await on.worstSlack(page);
  assert.equal(await changes(page).count(), 1);

  await on.press(page, "Add a buffer on its wire");
  await changes(page).nth(1).waitFor();
  await on.type(page, "Gate", (await changes(page).first().innerText()).split(":")[0]);
  await changes(page).first().getByRole("button").click();
  await page.waitForFunction(() => document.querySelector(".inspector input").value.startsWith("u_"));
  await inspector(page).getByText("Slack with each cell").waitFor();
});
