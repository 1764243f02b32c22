// ngspice in the page, against the installed one.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { deck, native, simulate, simulated } from "./ngspice.mjs";
import * as on from "./page.mjs";
import { ROOT, serve } from "./site.mjs";

const site = await on.siteForTests();
/** The first screen's path in PTM 65, by ngspice 39 with the card as Arizona State University published it. */
const FIRST_SCREEN = { rise: 183.1859, fall: 181.0228 };
const CARD = `* 90 nm, of our own
.lib tt
.model nch nmos level=1 vto=0.3 kp=200u cgso=1.5n cj=8m
.model pch pmos level=1 vto=-0.3 kp=100u cgso=1.5n cj=8m
.endl
.lib ss
.model nch nmos level=1 vto=0.3 kp=100u cgso=1.5n cj=8m
.model pch pmos level=1 vto=-0.3 kp=50u cgso=1.5n cj=8m
.endl
.lib broken
.model nch nmos level=1 vto={gone}
.model pch pmos level=1
.endl
`;

function agree(found, expected) {
  for (const edge of ["rise", "fall"]) on.near(found[edge], expected[edge], 0.005);
}

async function agreesWithNative(page) {
  const found = await simulated(page);
  agree(found, native(await deck(page)));
  return found;
}

const example = (id) => site.open({}, `${site.url}#example=${id}`);
const panel = (page) => page.getByRole("tabpanel");

test("one click simulates the first screen in a real process, which one undo takes back", async () => {
  const [profile, requests] = [await site.profile(), []];
  profile.on("request", (request) => requests.push(request.url()));
  const page = await site.tab(profile);
  const before = await on.delays(page);
  await page.evaluate(() => navigator.serviceWorker.ready);
  assert.deepEqual(requests.filter((url) => url.includes("simulator")), []);
  agree(await simulate(page), FIRST_SCREEN);
  await agreesWithNative(page);
  assert.equal((await on.saved(page)).technology, "ptm-65nm");
  assert.match(await (await page.request.get(await page.getByRole("link", { name: "licences" }).getAttribute("href"))).text(), /Regents[^]*SkyWater[^]*Apache License/);
  await on.press(page, "Undo");
  assert.deepEqual(await on.delays(page), before);
  assert.equal(await page.getByTestId("spice-rise").count(), 0);
  await panel(page).getByText("no transistors to simulate").waitFor();
  assert.deepEqual(requests.filter((url) => !url.startsWith(site.url) && !url.startsWith("blob:")), []);
});

test("an edit makes the result stale at once, and it then runs again", async () => {
  const page = await site.open();
  await simulate(page);
  await on.value(page, "load").click();
  await page.keyboard.type("200\n");
  assert.deepEqual([await page.getByTestId("spice-rise").count(), await page.locator(".sheet.stale").count()], [0, 1]);
  assert.ok((await agreesWithNative(page)).rise > FIRST_SCREEN.rise * 1.05);
  await on.choose(page, "Sizes", "ULE’s and LE’s");
  await panel(page).getByText("LE’s sizes take").waitFor();
});

test("every process agrees with the installed ngspice, and so do other conditions", async () => {
  const page = await site.open();
  await simulate(page);
  for (const label of ["PTM 22", "PTM 32", "PTM 45", "PTM 90", "PTM 130", "PTM 180", "sky130", "gf180"]) {
    await on.choose(page, "Technology", label);
    await panel(page).getByText(`in ${label} `).waitFor();
    await agreesWithNative(page);
  }
  let last = await simulated(page);
  for (const slower of [() => on.choose(page, "Corner", "ss"), () => on.type(page, "Supply", "3 V"), () => on.type(page, "Temperature", "125")]) {
    await slower();
    const now = await agreesWithNative(page);
    assert.ok(now.rise > last.rise * 1.03);
    last = now;
  }
});

test("function gates, forked wires, plans and a circuit's path are simulated", async () => {
  for (const id of ["function-gate", "a-stub", "rc-tree"]) {
    const page = await example(id);
    await simulate(page);
    await agreesWithNative(page);
  }
  const long = await example("repeated-wire");
  await simulate(long);
  await on.choose(long, "Experiment", "Plans with repeaters");
  await on.button(long, "Run").click();
  await long.getByRole("row", { name: "Classic repeaters" }).getByRole("button").click();
  await agreesWithNative(long);

  const circuit = await example("fork");
  await on.button(circuit, "Simulate").first().click();
  await on.button(circuit, "Move the design to PTM 65, and run").click();
  await agreesWithNative(circuit);
  assert.match(String(await deck(circuit)), /x=3\.58\d*\n[^]*x=10\.36/);
});

test("Fig. 8 is run by the visitor, Stop ends a search at once, and the next run works", async () => {
  const page = await example("fig-8");
  page.setDefaultTimeout(200_000);
  await on.button(page, "Run").click();
  await on.button(page, "Stop").click();
  assert.equal(await page.locator('[aria-busy="true"]').count(), 0);
  await on.button(page, "Run").click();
  await panel(page).getByText("The search starts from").waitFor();
  // LE, ULE and a pattern search on the installed ngspice, as in docs/accuracy.md.
  const rows = await on.tableRows(panel(page));
  for (const [row, expected] of [[2, [260, 226, 226]], [4, [1399, 921, 920]]]) {
    expected.forEach((delay, column) => on.near(Number(rows[row][column + 1]), delay, 0.005));
  }
  await on.typeOver(page, "load", "30");
  await panel(page).getByText("from before your last change").waitFor();
});

test("a card of one's own is simulated and calibrated, fails in plain words, and is never stored", async () => {
  const page = await site.open();
  await on.openFile(page, CARD, "mine.lib");
  await on.button(page, "Run").click();
  const typical = await agreesWithNative(page);
  await on.choose(page, "Corner", "ss");
  assert.ok((await agreesWithNative(page)).rise > 1.4 * typical.rise);
  await on.choose(page, "Corner", "broken");
  await panel(page).getByText("a parameter that it does not define").waitFor();
  await on.choose(page, "Corner", "tt");
  await on.choose(page, "Experiment", "Calibrate τ, g and p");
  await on.button(page, "Run").click();
  await on.button(page, "Use this technology").click();
  assert.equal((await on.saved(page)).technology.vdd_v, 1.2);
  await page.reload();
  await panel(page).getByText("no transistors to simulate").waitFor();
  assert.doesNotMatch(await page.evaluate(() => JSON.stringify([{ ...localStorage }, history.state])), /nch|vto|mine/);
});

test("a path past the limit is refused, and a download that fails can be tried again", async () => {
  const page = await site.open({ serviceWorkers: "block" });
  await page.context().route(/ngspice\.wasm/, (route) => route.fulfill({ body: "not a module" }));
  await page.getByTestId("simulate").click();
  await panel(page).getByText("could not be loaded").waitFor();
  await page.context().unrouteAll();
  await on.button(page, "Run").click();
  agree(await simulated(page), FIRST_SCREEN);
  await on.typePath(page, "101 inv, ptm-65nm");
  await page.getByTestId("simulate").click();
  await panel(page).getByText("at most 100 gates").waitFor();
});

test("the simulator works offline once it has been used, and the single file says that it has none", async (t) => {
  const server = await serve();
  t.after(() => server.close());
  const page = await site.open({}, server.url);
  await simulate(page);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await server.close();
  await page.reload();
  await on.choose(page, "Technology", "sky130");
  assert.ok((await simulate(page)).rise > FIRST_SCREEN.rise);

  const single = await site.open({}, pathToFileURL(join(ROOT, "dist/ule-workbench.html")).href);
  assert.ok(await single.getByTestId("simulate").isHidden());
  await on.showTab(single, "Simulation");
  await panel(single).getByText("has no simulator").waitFor();
  assert.equal((await on.saved(single)).technology, "ule-65nm");
});

test("a link, a typed path and a file may each name a process before the whole page has come", async () => {
  const first = await site.open();
  await on.choose(first, "Technology", "gf180");
  const [design, expected] = [await on.saved(first), await on.delays(first)];
  await on.press(first, "Share");
  const link = await first.getByRole("dialog").getByRole("textbox").first().inputValue();
  const ways = [(page) => page.goto(link), (page) => on.openFile(page, design), (page) => on.typePath(page, "inv, gf180")];
  const linked = await site.open({ serviceWorkers: "block" }, link);
  assert.deepEqual(await on.delays(linked), expected);
  for (const way of ways) {
    const page = await site.open({ serviceWorkers: "block" });
    await way(page);
    await page.waitForFunction(() => document.querySelector('[aria-label="Technology"] :checked')?.textContent === "gf180");
  }
});

test("in Firefox, the delays are the installed ngspice's, and nothing is asked of another site", async (t) => {
  const reference = await site.open();
  await on.choose(reference, "Technology", "sky130");
  await simulate(reference);
  const inSky130 = native(await deck(reference));

  const browser = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX, timeout: 120_000, defaultViewport: { width: 1440, height: 900 } });
  t.after(() => browser.close());
  const [page, requests] = [await browser.newPage(), []];
  page.setDefaultTimeout(90_000);
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(site.url);
  const found = async (process) => {
    await page.waitForFunction((name) => document.querySelector('[data-testid="spice-rise"]')?.parentElement.textContent.includes(name), {}, process);
    const read = (edge) => page.$eval(`[data-testid="spice-${edge}"]`, (element) => Number(element.dataset.ps));
    return { rise: await read("rise"), fall: await read("fall") };
  };
  await (await page.waitForSelector('[data-testid="simulate"]')).click();
  agree(await found("PTM 65"), FIRST_SCREEN);
  await page.select('select[aria-label="Technology"]', "sky130");
  agree(await found("sky130"), inSky130);
  assert.ok(requests.length > 0);
  assert.deepEqual(requests.filter((url) => !url.startsWith(site.url) && !url.startsWith("data:")), []);
});

test("on a phone, the result is on screen after Simulate", async () => {
  const page = await site.open(on.PHONE);
  await page.getByTestId("simulate").tap();
  await page.getByTestId("spice-rise").waitFor();
  await on.settled(page);
  const { y } = await page.getByTestId("spice-rise").boundingBox();
  assert.ok(y > 0 && y < on.PHONE.viewport.height, `at ${y}`);
});
