import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const refuseImports = (regex, message) => ({
  "no-restricted-imports": ["error", { patterns: [{ regex, message }] }],
});

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts", "**/*.tsx"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // An unhandled rejection reboots the chip, so `void promise` is no way out either.
      "@typescript-eslint/no-floating-promises": ["error", { ignoreVoid: false }],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": [
        "error",
        { allowNumber: true, allowBoolean: true },
      ],
      "@typescript-eslint/no-confusing-void-expression": "off",
      "no-restricted-syntax": [
        "error",
        { selector: "TSEnumDeclaration", message: "mcconfig compiles file by file; use a frozen object." },
      ],
    },
  },
  {
    // These casts are for the SDK's own typings, which `npm run check:xs` uses in place of ours.
    files: ["hosts/xs/**/*.ts", "hosts/esp32/**/*.ts"],
    rules: { "@typescript-eslint/no-unnecessary-type-assertion": "off" },
  },
  {
    files: ["src/**"],
    rules: refuseImports("^[^.]|/hosts/", "src is portable: it imports only src and drivers."),
  },
  {
    files: ["drivers/**"],
    ignores: ["drivers/*/example/**"],
    rules: refuseImports("^(?!\\./)", "A driver stands alone: it imports only its own folder."),
  },
  {
    files: ["hosts/simulator/**"],
    rules: refuseImports(
      "/drivers/nrf24/registers",
      "The chip model keeps its own register map, so that one typo cannot pass in both.",
    ),
  },
);
