// Takes the guide's pictures from the built site.
import { join } from "node:path";
import * as on from "../../tests/browser/page.mjs";
import { ROOT, startSite } from "../../tests/browser/site.mjs";

const site = await startSite();

async function take(name, fragment, prepare = async () => {}) {
  const page = await site.open({ viewport: { width: 1440, height: 840 } }, site.url + fragment);
  await prepare(page);
  await on.settled(page);
  await page.screenshot({ path: join(ROOT, "docs/pictures", `${name}.png`) });
}

await take("path", "");
await take("long-wires", "#example=adder-on-a-wire");
await take("gate", "#example=function-gate");
await take("simulation", "", async (page) => {
  await page.getByTestId("simulate").click();
  await page.getByTestId("spice-rise").waitFor();
  await on.press(page, "Dismiss");
});
await take("circuit", "#example=fork");
await take("block", "", async (page) => {
  await on.openExampleBlock(page);
  await page.getByRole("complementary", { name: "Inspector" }).locator("tbody button").nth(1).click();
});
await take("cells", "", async (page) => {
  await page.getByTestId("open-file").setInputFiles(["liberty/small.lib", "report/loaded.rpt"].map((file) => join(ROOT, "fuzz/seeds", file)));
  await page.getByText("The report gives").waitFor();
});
await site.close();
