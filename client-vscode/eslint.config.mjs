import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["dist", "bundled"] },
  js.configs.recommended,
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: ["tsconfig.json", "tsconfig.pages.json"] } },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Users' strings must stay text: build elements instead.",
        })),
      ],
    },
  },
  {
    files: ["src/trace/view/*.ts", "src/common/*.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "^(vscode|node:|\\.\\./(?!\\.\\./common/))", message: "The view must run in a plain web page." }] },
      ],
      "no-restricted-globals": ["error", "acquireVsCodeApi"],
    },
  },
);
