import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target"] },
  js.configs.recommended,
  // Test code runs in Node, and hands functions to the page.
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
