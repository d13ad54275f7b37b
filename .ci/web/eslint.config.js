import js from "@eslint/js"
import globals from "globals"

export default [
  js.configs.recommended,
  {
    languageOptions: {globals: globals.browser},
    rules: {
      eqeqeq: ["error", "smart"],
      "max-len": ["error", 100], // Prettier wraps neither comments nor strings
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {files: ["tests/dashboard/browser/*.js"], languageOptions: {sourceType: "script"}},
  {
    ignores: ["dashboard/web/adapter.js", ".ci/web/eslint.config.js"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {selector: "[value='Bokeh'], [name='Bokeh']", message: "Only adapter.js may touch Bokeh."},
      ],
    },
  },
]
