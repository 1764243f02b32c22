// Serves dist/ on loopback, under a sub-path, and opens it in headless Chromium.

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { serveFolder } from "../../scripts/lib/server.mjs";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const serve = (folder = join(ROOT, "dist"), port = 0) => serveFolder(folder, port, "/course/ule/");

export async function startSite() {
  const server = await serve();
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
  const faults = [];
  const site = {
    url: server.url,
    faults,
    /** A fresh browser profile. Any error or request to another site in it is noted in `faults`. */
    async profile({ mayLoseWork, ...options } = {}) {
      const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
      context.setDefaultTimeout(30_000);
      // Chromium would refuse, and the notice of that would lie over the page.
      if (!mayLoseWork) await context.addInitScript(() => navigator.storage && (navigator.storage.persist = async () => true));
      context.on("weberror", (error) => faults.push(String(error.error())));
      context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      context.on("request", (request) => /^https?:\/\/(?!127\.0\.0\.1)/.test(request.url()) && faults.push(request.url()));
      return context;
    },
    async tab(context, address = server.url) {
      const page = await context.newPage();
      await page.goto(address);
      await page.locator("main").waitFor();
      await settled(page);
      return page;
    },
    open: async (options, address) => site.tab(await site.profile(options), address),
    closeProfiles: () => Promise.all(browser.contexts().map((context) => context.close())),
    close: () => Promise.all([browser.close(), server.close()]),
  };
  return site;
}

/** Waits until nothing is being computed and the page has been painted. */
export async function settled(page) {
  const frames = () => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const isIdle = () => !document.querySelector('[aria-busy="true"]');
  // One job's result can start another.
  do {
    await page.waitForFunction(isIdle);
    await frames();
  } while (!(await page.evaluate(isIdle)));
}
