// Takes the comments and the spaces out of the page's styles and of its module's script. Run it in dist/.

import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { transformSync } from "esbuild";

const minified = (text, loader) => transformSync(text, { loader, minify: true, charset: "utf8", format: "esm" }).code.trimEnd();
const rewrite = (file, change) => writeFileSync(file, change(readFileSync(file, "utf8")));

rewrite("index.html", (page) => page.replace(/(?<=<style>).*?(?=<\/style>)/gs, (styles) => minified(styles, "css")));
rewrite(
  readdirSync(".").find((name) => /^ule-web-.*\.js$/.test(name)),
  (script) => minified(script, "js"),
);
