import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";

// The tests run in Node.js, and hand some of their functions to the page.
export default defineConfig(js.configs.recommended, {
  languageOptions: { globals: { ...globals.browser, ...globals.nodeBuiltin } },
});
