// Writes docs/guide.md as guide.html, in the folder that Trunk is building the site in.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { marked } from "marked";

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
const anchor = (heading) => heading.toLowerCase().replace(/[^\w ]/g, "").replaceAll(" ", "-");

// The page is one tab away, so its pictures are left out. The other documents are not on the site.
marked.use({
  renderer: {
    image: () => "",
    heading: ({ text, depth }) => `<h${depth} id="${anchor(text)}">${text}</h${depth}>\n`,
    link: ({ href, text }) => (href.startsWith("#") ? `<a href="${href}">${text}</a>` : `${text} (<code>docs/${href}</code> in the source)`),
  },
});

const text = read("docs/guide.md");
const contents = [...text.matchAll(/^## (.*)$/gm)].map(([, heading]) => `- [${heading}](#${anchor(heading)})\n`).join("");

const page = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Guide · ULE Workbench</title>
<link rel="icon" href="data:,">
<style>${read("style/guide.css")}</style>
</head>
<body><main>${marked.parse(text.replace(/^## /m, `${contents}\n## `))}</main></body>
</html>
`;
writeFileSync(join(process.env.TRUNK_STAGING_DIR, "guide.html"), page);
