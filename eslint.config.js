import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  // Every other .ts file is AssemblyScript, which the compiler checks.
  globalIgnores(["target", "dist", "build", "**/*.ts", "!tools/**/*.ts", "!bench/*.ts", "!fuzz/oracle.ts"]),
  js.configs.recommended,
  { files: ["**/*.ts"], extends: [typescript.configs.recommended] },
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  // Generated code uses its top-level names.
  {
    files: ["backend/src/bindings/runtime.js"],
    languageOptions: { sourceType: "script" },
    rules: { "no-unused-vars": ["error", { vars: "local" }], "no-redeclare": ["error", { builtinGlobals: false }] },
  },
);
