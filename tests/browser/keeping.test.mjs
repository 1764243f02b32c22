// Work is never lost, and can be shared and exported.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as on from "./page.mjs";

const site = await on.siteForTests();

async function names(page) {
  await on.file(page, "Your designs");
  const found = await page.locator(".entry strong").allInnerTexts();
  await on.press(page, "Close");
  return found.sort();
}

async function shared(page, what = "Link") {
  await on.press(page, "Share");
  const text = await on.field(page, what).inputValue();
  await on.press(page, "Close");
  return text;
}

async function reload(page) {
  await page.reload();
  await page.locator("main").waitFor();
}

test("a link opens the same design and view in a fresh profile", async () => {
  const page = await site.open();
  assert.ok((await shared(page)).length < 500);
  await on.type(page, "Load", "33 fF");
  await on.showTab(page, "Stages");
  const other = await site.open({}, await shared(page));
  assert.deepEqual(await on.saved(other), await on.saved(page));
  assert.equal(await other.getByRole("tab", { selected: true }).innerText(), "Stages");
  await on.type(other, "Load", "44 fF");
  await reload(other);
  assert.equal((await on.saved(other)).load_ff, 44);
});

test("a cut-off link says so, and what was there stays", async () => {
  const page = await site.open();
  await on.type(page, "Name", "Mine");
  await page.goto((await shared(page)).slice(0, -40));
  assert.match(await page.getByRole("alert").innerText(), /cut off/);
  assert.equal((await on.saved(page)).name, "Mine");
});

test("opening an example, a file or a link keeps what was there", async () => {
  const [page, sender] = [await site.open(), await site.open()];
  await on.type(sender, "Name", "Sent");
  await on.type(page, "Name", "First");
  await on.openFile(page, { ...(await on.data("sketch")), name: "File" });
  await page.goto(await shared(sender));
  await on.press(page, "Learn");
  await page.locator('[data-example="fo4"]').click();
  assert.deepEqual(await names(page), ["File", "First", "Sent"]);
  await on.press(page, "Undo");
  assert.equal((await on.saved(page)).name, "Sent");
});

test("two tabs keep their own work, through a reload", async () => {
  const profile = await site.profile();
  const first = await site.tab(profile);
  await on.type(first, "Name", "Both");
  await names(first);
  const second = await site.tab(profile);
  assert.equal((await on.saved(second)).name, "Both");
  await on.type(second, "Name", "Second");
  await on.type(first, "Name", "First");
  for (const [page, name] of [[first, "First"], [second, "Second"]]) {
    await reload(page);
    assert.equal((await on.saved(page)).name, name);
  }
  assert.deepEqual(await names(first), ["First", "Second"]);
});

for (const [fault, script] of Object.entries({
  blocked: () => Object.defineProperty(window, "localStorage", { get: () => { throw new DOMException("", "SecurityError"); } }),
  full: () => { Storage.prototype.setItem = () => { throw new DOMException("", "QuotaExceededError"); }; },
})) {
  test(`with storage ${fault}, the page says so and a reload loses nothing`, async () => {
    const profile = await site.profile();
    await profile.addInitScript(script);
    const page = await site.tab(profile);
    await on.type(page, "Name", "Held");
    assert.match(await page.getByRole("alert").innerText(), /full or blocked/);
    await on.openFile(page, { ...(await on.data("sketch")), name: "Later" });
    await reload(page);
    assert.deepEqual(await names(page), ["Held", "Later"]);
  });
}

test("a corrupt entry is reported and kept", async () => {
  const profile = await site.profile();
  await profile.addInitScript(() => location.host && localStorage.setItem("ule.design.x", '{"version": 1, "des'));
  const page = await site.tab(profile);
  assert.match(await page.getByRole("alert").innerText(), /cannot be read/);
  on.near((await on.delays(page)).ule, 269.34, 2e-5);
  await on.file(page, "Your designs");
  assert.equal(String(await on.downloaded(page, () => on.button(page, "Download").click())), '{"version": 1, "des');
});

test("the embed code shows the design in an iframe, and stores nothing", async () => {
  const page = await site.open();
  await on.type(page, "Load", "33 fF");
  const notes = await (await site.profile()).newPage();
  await notes.setContent(await shared(page, "Embed code"));
  const frame = notes.frameLocator("iframe");
  on.near(Number(await frame.getByTestId("ule-delay").getAttribute("data-ps")), (await on.delays(page)).ule);
  assert.ok(await frame.getByRole("link", { name: "Open in full" }).isVisible());

  const embedded = await site.open({}, await notes.locator("iframe").getAttribute("src"));
  await on.press(embedded, "INV");
  await reload(embedded);
  assert.equal(await embedded.evaluate(() => localStorage.length), 0);
});

test("exports are well formed, and names stay text in them", async () => {
  const [page, design] = [await site.open(), await on.data("sketch")];
  design.name = "<img src=x onerror=alert(1)>";
  design.stages[1].gate = { name: "=1+<b>&", g: 1, p: 1 };
  await on.openFile(page, design);
  await on.file(page, "Export");
  const file = (name) => on.downloaded(page, () => on.button(page, name).click());
  for (const what of ["Drawing", "Sizes along the path"]) {
    const text = await page.evaluate((svg) => new DOMParser().parseFromString(svg, "image/svg+xml").documentElement.textContent, String(await file(`${what} as SVG`)));
    assert.ok(text.includes("=1+<b>&") && !text.includes("error"), text);
    const png = await file(`${what} as PNG`);
    assert.ok(png.subarray(1, 4).equals(Buffer.from("PNG")) && png.readUInt32BE(16) > 1200);
  }
  assert.match(String(await file("Stages at ULE sizes as CSV")), /\n2,'=1\+<b>&,1/);
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.locator("h1:visible").innerText(), design.name);
  assert.equal(await page.locator("button:visible").count(), 0);
});

test("opening a circuit's path leaves the path that was drawn among the designs", async () => {
  const page = await site.open();
  await on.type(page, "Name", "Precious");
  await on.press(page, "Circuit");
  await page.getByRole("group", { name: "Worst paths" }).getByRole("button", { name: "Open" }).first().click();
  await on.settled(page);
  const inspector = await page.locator(".inspector").evaluate((card) => [card.scrollWidth, card.clientWidth]);
  assert.ok(inspector[0] <= inspector[1], `${inspector}`);
  await on.file(page, "Your designs");
  assert.match(await page.getByRole("dialog").innerText(), /to c8[^]*Precious/);
});

test("Back returns to the example before, with the latest work, and Forward comes again", async () => {
  const page = await site.open();
  const go = async (way, title) => {
    await page[way]();
    await page.waitForFunction((title) => document.title.startsWith(title), title);
  };
  for (const id of ["fo4", "branching"]) {
    await on.press(page, "Learn");
    await page.locator(`[data-example="${id}"]`).click();
    await on.typeOver(page, "load", "36");
  }
  await go("goBack", "An inverter with");
  on.near((await on.delays(page)).ule, 37);
  await go("goBack", "Across the block");
  await go("goForward", "An inverter with");
  await go("goForward", "A path that branches");
  on.near((await on.delays(page)).ule, 30);
});

test("a browser that will not promise to keep designs is named in the header, once there is work to lose", async () => {
  const page = await site.open({ mayLoseWork: true });
  assert.equal(await page.locator(".may-lose").count(), 0);
  await on.type(page, "Name", "Mine");
  await on.press(page, "⚠ Keep a copy");
  await page.getByRole("dialog").getByText("has not promised").waitFor();
  assert.equal(await page.locator(".notice").count(), 0);

  const promised = await site.open();
  await on.type(promised, "Name", "Mine");
  await on.file(promised, "Your designs");
  assert.equal(await promised.getByText("has not promised").count(), 0);
});

test("all designs are saved as one file, which adds them to another browser's", async () => {
  const [page, other] = [await site.open(), await site.open()];
  await on.type(page, "Name", "First");
  await on.typePath(page, "nand2 inv");
  await on.type(other, "Name", "Own");
  const file = await on.downloaded(page, () => on.file(page, "Save all designs"));
  await on.openFile(other, file);
  await other.getByText("Added 2 designs.").waitFor();
  await on.openFile(other, Buffer.concat([file, Buffer.alloc(3e6, " ")]));
  await other.getByText("Added 0 designs. You had 2 already.").waitFor();
  assert.deepEqual(await names(other), ["First", "NAND2, INV", "Own"]);
});
