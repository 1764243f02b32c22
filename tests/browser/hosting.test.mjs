// The built site: what it fetches, offline use, new releases, the single file, and what is left when it cannot run.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import * as on from "./page.mjs";
import { ROOT, serve } from "./site.mjs";

const site = await on.siteForTests();

async function plansWork(page) {
  await on.showTab(page, "Long wires");
  assert.equal((await on.tableRows(page)).length, 6);
}

test("the first edit needs the page, its script and its module, and not the worker", async () => {
  const [profile, fetched] = [await site.profile({ serviceWorkers: "block" }), []];
  profile.on("request", (request) => fetched.push(request.url().slice(site.url.length).replace(/-[0-9a-f]+/, "")));
  const page = await site.tab(profile);
  await on.typeOver(page, "load", "20");
  assert.ok((await on.delays(page)).ule > 270);
  assert.deepEqual(fetched.sort(), ["", "ule-web.js", "ule-web_bg.wasm"]);
});

test("a first visit shows the example before the solver has come, and a link or stored work never does", async () => {
  const profile = await site.profile({ serviceWorkers: "block" });
  const before = async (address) => {
    const page = await profile.newPage();
    const held = new Promise((resolve) => page.route(/wasm$/, resolve));
    await page.goto(address, { waitUntil: "domcontentloaded" });
    const [route, text] = [await held, await page.locator("body").innerText()];
    assert.equal(await page.locator("[data-ps], [data-testid]").count(), 0);
    await route.continue();
    await page.locator("main").waitFor();
    await page.unrouteAll();
    return { page, text };
  };
  const { page, text } = await before(site.url);
  assert.match(text, /NAND2[^]*681 ps[^]*280 ps[^]*269 ps/);
  assert.equal(await page.locator(".poster").count(), 0);
  assert.doesNotMatch((await before(`${site.url}#example=fig-4`)).text, /NAND2/);
  await on.typeOver(page, "load", "20");
  await page.waitForFunction(() => localStorage.length > 0);
  assert.doesNotMatch((await before(site.url)).text, /NAND2/);
});

test("no module names a folder of the machine that built it", async () => {
  for (const name of (await readdir(join(ROOT, "dist"))).filter((name) => name.endsWith(".wasm"))) {
    const bytes = await readFile(join(ROOT, "dist", name));
    assert.ok(bytes.includes("src/") && !bytes.includes(`${homedir()}/`) && !bytes.includes(ROOT), name);
  }
});

test("the guide is a page of the site, and of the single file", async () => {
  for (const address of [site.url, pathToFileURL(join(ROOT, "dist/ule-workbench.html")).href]) {
    const page = await site.open({}, address);
    const [guide] = await Promise.all([page.context().waitForEvent("page"), page.getByRole("link", { name: "Guide" }).click()]);
    assert.match(await guide.locator("main").innerText(), /R₀·C₀[^]*Unified logical effort/);
  }
});

test("the archive's site works offline after one visit, and a new release replaces it and keeps the work", async (t) => {
  const folder = await mkdtemp(join(tmpdir(), "ule-"));
  t.after(() => rm(folder, { recursive: true }));
  execFileSync("tar", ["-xzf", join(ROOT, "dist/ule-workbench.tar.gz"), "-C", folder]);
  let server = await serve(folder);
  t.after(() => server.close());
  const page = await site.open({}, server.url);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await on.type(page, "Name", "Kept");
  const reloadsAs = async (loading) => {
    await page.reload();
    assert.equal((await on.saved(page)).name, "Kept");
    assert.equal(await page.locator("#boot p").textContent(), loading);
  };
  await server.close();
  await reloadsAs("Loading…");
  await plansWork(page);

  for (const [file, from, to] of [["index.html", "Loading…", "Newer…"], ["offline.js", 'RELEASE = "', 'RELEASE = "newer']]) {
    await writeFile(join(folder, file), String(await readFile(join(folder, file))).replace(from, to));
  }
  server = await serve(folder, new URL(server.url).port);
  await page.evaluate(async () => {
    const changed = new Promise((resolve) => navigator.serviceWorker.addEventListener("controllerchange", resolve));
    await (await navigator.serviceWorker.ready).update();
    await changed;
  });
  await server.close();
  await reloadsAs("Newer…");
});

test("the single file works from a disk, with its worker and no request", async () => {
  const [profile, address] = [await site.profile({ offline: true }), pathToFileURL(join(ROOT, "dist/ule-workbench.html")).href];
  profile.on("request", (request) => assert.match(request.url().replace(address, "data:"), /^(data|blob):/));
  const page = await site.tab(profile, address);
  on.near((await on.delays(page)).ule, 269.34, 2e-5);
  await plansWork(page);
});

test("after a crash, and without WebAssembly, a plain message offers the design", async () => {
  const page = await site.open();
  await on.type(page, "Name", "Precious");
  await page.waitForFunction(() => history.state?.includes("Precious"));
  const offers = async (message) => {
    assert.match(await page.getByRole("alert").innerText(), message);
    const file = await on.downloaded(page, () => page.getByRole("link", { name: "Precious" }).click());
    assert.deepEqual(JSON.parse(file), { ...(await on.data("sketch")), name: "Precious" });
  };
  await page.evaluate(() => dispatchEvent(new ErrorEvent("error", { error: new WebAssembly.RuntimeError("unreachable") })));
  await offers(/has stopped/);
  await page.addInitScript(() => delete window.WebAssembly);
  await page.reload();
  await offers(/needs WebAssembly/);
});

test("a version 1 link and version 1 storage open whole", async () => {
  const [{ link, storage }, profile] = [await on.data("v1/browser"), await site.profile()];
  await profile.addInitScript((storage) => location.host && Object.entries(storage).forEach(([key, text]) => localStorage.setItem(key, text)), storage);
  for (const page of [await site.open({}, site.url + link), await site.tab(profile)]) {
    assert.deepEqual(await on.saved(page), await on.data("v1/path"));
    assert.equal(await page.getByRole("tab", { selected: true }).innerText(), "Compare");
    assert.equal((await on.tableRows(page.getByRole("group", { name: "Structures" }))).length, 2);
  }
});

test("in Firefox, a wire is stretched, the charts follow, and the worker plans", async (t) => {
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX, timeout: 120_000, defaultViewport: { width: 1440, height: 900 } });
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(site.url);
  const handle = await (await page.waitForSelector('[data-handle="4"]')).evaluate(async () => {
    await new Promise((resolve) => setTimeout(resolve, 500));
    return document.querySelector('[data-handle="4"]').getBoundingClientRect().toJSON();
  });
  const state = () => page.evaluate(() => [Number(document.querySelector('[data-testid="ule-delay"]').dataset.ps), document.querySelector("canvas").toDataURL()]);
  const before = await state();
  on.near(before[0], 269.34, 2e-5);
  const [x, y] = [Math.round(handle.x + handle.width / 2), Math.round(handle.y + handle.height / 2)];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 30, y, { steps: 5 });
  await page.mouse.up();
  const after = await state();
  assert.ok(after[0] > before[0] && after[1] !== before[1]);
  await page.click("#tab-6");
  await page.waitForFunction(() => document.querySelectorAll("tbody tr").length === 6);
});
