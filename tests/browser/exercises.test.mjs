// Setting an exercise, and working one.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as on from "./page.mjs";

const site = await on.siteForTests();
const card = (page) => page.getByRole("form", { name: "Exercise" });
const QUESTION = "<img src=x onerror=alert(1)> **Size** it for $[load]$.";

/** NAND2, NOR2 and INV from 9 to 259.2: F = 64, so the delay is 17 τ, and the sizes are 27 and 64.8. */
async function setExercise() {
  const page = await site.open();
  await on.typePath(page, "nand2 nor2 inv, cin 9, load 259.2");
  await on.file(page, "Make an exercise");
  await on.field(page, "Question").fill(QUESTION);
  await page.getByRole("group", { name: "Gate 2" }).getByLabel("Cin").check();
  await on.press(page, "Set it, and get the link");
  return { page, link: await on.field(page, "Link").inputValue(), embed: await on.field(page, "Embed code").inputValue() };
}

const ANSWERS = /\b(17|27|64)\b|20\.3|16\.2|3\.40/;

/** All text, hidden or not. Spaces part its nodes, so that "delay" and "17.00" stay two words. */
const allText = (page) =>
  page.evaluate(() => {
    const texts = (node) => (node.nodeType === Node.TEXT_NODE ? [node.data] : [...node.childNodes].flatMap(texts));
    return [".app", "#printout"].flatMap((selector) => texts(document.querySelector(selector))).join(" ");
  });

async function assertHidden(page) {
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  const attributes = await page.evaluate(() => {
    const elements = [...document.querySelectorAll("[title], [aria-label], [placeholder], [data-ps], input")];
    return elements.flatMap((element) => [element.title, element.ariaLabel, element.placeholder, element.dataset.ps, element.value]).join(" ");
  });
  assert.doesNotMatch(`${await allText(page)} ${attributes}`, ANSWERS);
  assert.equal(await page.locator("canvas, [data-ps]").count(), 0);
}

test("a lecturer's link hides every answer, keeps her text as text, and hints at slips", async () => {
  const page = await site.open({}, (await setExercise()).link);
  assert.equal(await page.locator(".question").innerText(), QUESTION.replace("[load]", "259.2 C₀"));
  assert.match(await card(page).innerText(), /practice, not an exam/);
  await page.getByTestId("schematic").press("p");
  await page.getByTestId("schematic").press("Enter");
  await on.file(page, "Export");
  await assertHidden(page);
  await on.press(page, "Close");
  assert.ok(await on.button(page, "Technology").isDisabled());

  await on.field(page, "Least delay").fill("12 τ");
  await on.type(page, "Cin of gate 2", "81/5");
  assert.match(await card(page).innerText(), /parasitic delay p[^]*That is the size x[^]*0 of 2 right/);
  await on.field(page, "Least delay").fill("3.4 FO4");
  await on.field(page, "Cin of gate 2").fill("27.2");
  await on.press(page, "Check");
  assert.match(await card(page).innerText(), /2 of 2 right/);
  assert.equal(await page.getByRole("tab", { selected: true }).innerText(), "Working");
  on.near((await on.delays(page)).ule, 17);
});

test("an exercise is worked in an embed, and by touch on a phone", async () => {
  const { embed, link } = await setExercise();
  const embedded = await site.open({ viewport: { width: 800, height: 720 } }, embed.match(/src="([^"]*)"/)[1]);
  const phone = await site.open(on.PHONE, link);
  for (const [page, press] of [[embedded, "click"], [phone, "tap"]]) {
    await assertHidden(page);
    await on.field(page, "Least delay")[press]();
    await page.keyboard.type("17");
    await on.button(page, "Check")[press]();
    await card(page).getByText("1 of 2 right").waitFor();
    await on.button(page, "Show the answers")[press]();
    await card(page).getByText("27.0 C₀").waitFor();
    assert.match(await allText(page), ANSWERS);
  }
});

test("an exercise is set and worked by keyboard alone", async () => {
  const page = await site.open({}, `${site.url}#example=fo4`);
  const press = async (locator, key = "Enter") => {
    await on.tabTo(page, locator);
    await page.keyboard.press(key);
    await on.settled(page);
  };
  for (const name of ["File", "Make an exercise"]) await press(on.button(page, name));
  await press(page.getByLabel("Electrical effort H"), "Space");
  await press(on.button(page, "Set it, and get the link"));
  await page.keyboard.press("Escape");
  await on.tabTo(page, on.field(page, "Electrical effort H"));
  await page.keyboard.type("4");
  await page.keyboard.press("Tab");
  await page.keyboard.type("5\n");
  on.near((await on.delays(page)).ule, 5);
});

test("a saved exercise opens unanswered, and a reload keeps a student's answers", async () => {
  const { page } = await setExercise();
  await on.press(page, "Close");
  await on.press(page, "Show the answers");
  const student = await site.open();
  await on.openFile(student, await on.saved(page));
  await assertHidden(student);
  await on.field(student, "Least delay").fill("16 1/3");
  await student.reload();
  assert.equal(await on.field(student, "Least delay").inputValue(), "16 1/3");
});

test("new numbers are the same for everyone, are named, and have their own answer", async () => {
  const pages = [await site.open({}, `${site.url}#example=one-inverter`), await site.open({}, `${site.url}#example=one-inverter`)];
  const questions = [];
  for (const page of pages) {
    await on.press(page, "New numbers");
    questions.push(await page.locator(".question").innerText());
  }
  assert.equal(questions[0], questions[1]);
  const [cin, load] = questions[0].match(/[\d.]+(?= C₀)/g).map(Number);
  assert.match(await pages[0].locator(".changes").innerText(), /not 21 C₀/);
  await on.field(pages[0], "Electrical effort H").fill(`${load}/${cin}`);
  await on.type(pages[0], "Delay", String(load / cin + 1));
  assert.match(await card(pages[0]).innerText(), /2 of 2 right/);
});

test("sizes by hand are typed on the drawing, and told how near they come", async () => {
  const page = await site.open({}, `${site.url}#example=by-hand`);
  assert.equal(await on.value(page, "load").count(), 0);
  for (const [stage, text] of [[2, "4"], [3, "8"], [4, "16"]]) await on.typeOver(page, `size-${stage}`, text);
  await on.press(page, "Check");
  // 4/2 + (5/3)(8/4) + (5/3)(16/8) + 120/16 + 7.
  assert.match(await card(page).innerText(), /take 23\.2 τ, which is 8\.4% above the least[^]*Gate 4 is furthest off: it is too small/);
  for (const [stage, text] of [[2, "7"], [3, "15"], [4, "33"]]) await on.type(page, `Cin of gate ${stage}`, text);
  assert.match(await card(page).innerText(), /That is within 1%/);
});

test("an exercise with more gates than the next lesson can be left", async () => {
  const page = await site.open({}, `${site.url}#example=by-hand`);
  await on.press(page, "Next");
  await page.locator(".lesson", { hasText: "How many stages?" }).waitFor();
  assert.deepEqual(site.faults, []);
});

test("an exercise on a driver speaks of its resistance", async () => {
  const page = await site.open();
  await on.typePath(page, "2 kΩ driver, 1.5 mm wire 0.5 ohm/um 0.2 fF/um, load 1 fF");
  await on.typeOver(page, "size-1", "1k");
  on.near((await on.delays(page)).ule, 414.25);
  await on.file(page, "Make an exercise");
  await on.press(page, "Set it, and get the link");
  await on.press(page, "Close");
  assert.match(await page.locator(".question").innerText(), /resistance of 1 kΩ/);
  await on.press(page, "New numbers");
  assert.match(await page.locator(".changes").innerText(), /driver’s resistance is [^,]*Ω, not 1 kΩ/);
});

test("an exercise that is being written is still there after a look at the drawing", async () => {
  const page = await site.open();
  await on.file(page, "Make an exercise");
  await page.getByLabel("Question").fill("Why is gate 4 so large?");
  await page.keyboard.press("Escape");
  await on.file(page, "Make an exercise");
  assert.equal(await page.getByLabel("Question").inputValue(), "Why is gate 4 so large?");
});
