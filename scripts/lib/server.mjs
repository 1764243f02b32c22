// A static server on loopback, for scripts/serve and the browser tests.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, posix } from "node:path";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm", ".svg": "image/svg+xml" };

/**
 * @param {string} folder
 * @param {number} port 0 takes any that is free.
 * @param {string} base The path that the folder is served under, with a slash at each end.
 * @returns {Promise<{url: string, close: () => Promise<void>}>}
 */
export async function serveFolder(folder, port, base) {
  const server = createServer(async (request, response) => {
    const path = posix.normalize(request.url.split("?")[0]);
    const name = path.slice(base.length) || "index.html";
    const body = path.startsWith(base) ? await readFile(join(folder, name)).catch(() => null) : null;
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "text/plain" }).end(body);
  });
  await new Promise((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}${base}`, close };
}
