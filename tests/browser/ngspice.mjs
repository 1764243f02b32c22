// The page's simulator, and the installed ngspice to hold it to.

import { execFileSync } from "node:child_process";
import { tmpdir } from "node:os";
import * as on from "./page.mjs";

/** The delays in ps that the installed ngspice measures in a deck. */
export function native(deck) {
  const log = String(execFileSync("ngspice", ["-b", "-n"], { input: deck, cwd: tmpdir(), env: { ...process.env, OMP_THREAD_LIMIT: "1" }, stdio: "pipe" }));
  const measured = (name) => 1e12 * Number(log.match(new RegExp(`^${name}_delay\\s*=\\s*(\\S+)`, "m"))[1]);
  return { rise: measured("rise"), fall: measured("fall") };
}

/** Waits for the page's own. */
export async function simulated(page) {
  const read = async (edge) => Number(await page.getByTestId(`spice-${edge}`).getAttribute("data-ps"));
  return { rise: await read("rise"), fall: await read("fall") };
}

export const deck = (page) => on.downloaded(page, () => page.getByRole("button", { name: "Download this deck" }).click());

export async function simulate(page) {
  await page.getByTestId("simulate").click();
  return simulated(page);
}
