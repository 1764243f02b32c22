// Serves dist/ until it is stopped. Usage: serve.mjs PORT

import { serveFolder } from "./lib/server.mjs";

const port = Number(process.argv[2]);
try {
  console.log(`The page is at ${(await serveFolder("dist", port, "/")).url}`);
} catch (error) {
  console.error(`error: port ${port} cannot be used (${error.code}). Choose another with --port.`);
  process.exitCode = 1;
}
