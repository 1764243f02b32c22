// From an edit until its frame is painted, with each tab open.

import * as on from "../../tests/browser/page.mjs";
import { path, printEditHeadings, printEdits, stretch } from "./common.mjs";

export async function edits(site) {
  printEditHeadings("Stretching a wire");
  for (const [count, targetMs] of [[20, 16], [200, 50]]) {
    const page = await site.open();
    await on.openFile(page, path(count));
    for (const tab of on.TABS) {
      await on.showTab(page, tab);
      printEdits(`${count} stages, ${tab}`, await stretch(page), targetMs);
    }
    await page.close();
  }
  const page = await site.open();
  await on.openFile(page, path(20, undefined, "ptm-65nm"));
  await on.showTab(page, "Models");
  for (const model of ["XLE", "Physical"]) {
    await on.press(page, model);
    printEdits(`20 stages, Models, by ${model}`, await stretch(page), 16);
  }
}
