// Browser benchmarks of the release build. Give a section's name to run it alone.

import { startSite } from "../tests/browser/site.mjs";
import { block } from "./browser/block.mjs";
import { circuit } from "./browser/circuit.mjs";
import { edits } from "./browser/edits.mjs";
import { download, jobs, opening } from "./browser/jobs.mjs";
import { simulator } from "./browser/simulator.mjs";

const sections = { download, edits, opening, jobs, circuit, block, simulator };
const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !Object.hasOwn(sections, name));
if (unknown !== undefined) {
  console.error(`There is no section called ${unknown}; there are ${Object.keys(sections).join(", ")}.`);
  process.exit(2);
}
const site = await startSite();
try {
  for (const [name, run] of Object.entries(sections)) {
    if (wanted.length === 0 || wanted.includes(name)) await run(site);
    await site.closeProfiles();
  }
  if (site.faults.length > 0) throw new Error(site.faults.join("\n"));
} finally {
  await site.close();
}
