// Work that an earlier release has stored, when this build takes its place at the same address.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import * as on from "./page.mjs";
import { ROOT, serve } from "./site.mjs";

const RELEASES = join(process.env.ULE_DATA ?? join(ROOT, "../shared/data"), "../releases");
const site = await on.siteForTests();

async function upgrade(t, archive) {
  const folder = await mkdtemp(join(tmpdir(), "ule-release-"));
  t.after(() => rm(folder, { recursive: true }));
  execFileSync("tar", ["-xzf", join(RELEASES, archive), "-C", folder]);
  let server = await serve(folder);
  t.after(() => server.close());

  const page = await site.open({}, server.url);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await page.getByTestId("open-file").setInputFiles(join(ROOT, "tests/data/v1/path.json"));
  await page.waitForFunction((name) => JSON.stringify({ ...localStorage }).includes(name), (await on.data("v1/path")).name);
  const stored = await on.delays(page);

  await server.close();
  server = await serve(undefined, new URL(server.url).port);
  const [module] = readdirSync(join(ROOT, "dist")).filter((name) => /^ule-web-.*wasm$/.test(name));
  await page.reload();
  await page.locator("main").waitFor();
  for (const tab of [page, await site.tab(page.context(), server.url)]) {
    assert.ok((await tab.content()).includes(module), "it is still the old page");
    assert.deepEqual(await on.saved(tab), await on.data("v1/path"));
    on.near((await on.delays(tab)).ule, stored.ule);
  }
}

test("each release's stored work opens whole", { skip: !existsSync(RELEASES) && "needs the data folder" }, async (t) => {
  const archives = readdirSync(RELEASES).filter((name) => name.endsWith(".tar.gz"));
  assert.ok(archives.length > 0);
  for (const archive of archives) await upgrade(t, archive);
});
