import js from "@eslint/js"
import globals from "globals"

export default [
  js.configs.recommended,
  {
    languageOptions: {globals: globals.browser},
    rules: {
      eqeqeq: ["error", "smart"],
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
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
