// Checks only that we ship nothing that iOS 16.4 lacks. Biome does all other linting.

import css from "@eslint/css";
import compat from "eslint-plugin-compat";
import { knownNames, lackedGlobals, lackedMembers, OLDEST_IOS } from "./scripts/safari-lacks.js";

const message = `iOS ${OLDEST_IOS} lacks it.`;
const SYNTAX = 2023; // The next edition has the `v` flag of regular expressions.
// Our own objects, and idb's, have members of these names too.
const OUR_OWN_NAMES = [
  "blocking",
  "difference",
  "drop",
  "estimate",
  "hand",
  "icon",
  "image",
  "take",
];
const NEED_PREFIX = ["hyphens", "user-select"];

const restrictedGlobals = [...new Set(lackedGlobals)].map((name) => ({ name, message }));
/** Without types, a member is known only by a name that nothing else has, or on its class. */
const restrictedMembers = lackedMembers.map(({ owner, name }) =>
  knownNames.has(name) || OUR_OWN_NAMES.includes(name)
    ? { object: owner, property: name, message }
    : { property: name, message },
);
const unique = (list) => [...new Map(list.map((each) => [JSON.stringify(each), each])).values()];

/** Hands the <style> elements of a template to the rules for CSS. */
const inlineStyles = {
  preprocess: (html) =>
    [...html.matchAll(/<style>(?!\{\{)(.*?)<\/style>/gs)].map(([, text]) => ({
      text,
      filename: "inline.css",
    })),
  postprocess: (messages) => messages.flat(),
};

export default [
  { linterOptions: { reportUnusedDisableDirectives: "error" } },
  { ignores: ["assets/vendor/{leaflet,plotly}*"] },
  {
    files: ["assets/**/*.js"],
    languageOptions: { ecmaVersion: SYNTAX, globals: { window: "readonly" } },
    plugins: { compat },
    settings: { browsers: [`ios_saf ${OLDEST_IOS}`], lintAllEsApis: true },
    rules: {
      "compat/compat": "error",
      "no-restricted-globals": ["error", { globals: restrictedGlobals, checkGlobalObject: true }],
      "no-restricted-properties": ["error", ...unique(restrictedMembers)],
      "no-restricted-syntax": [
        "error",
        {
          selector:
            "MemberExpression[object.callee.property.name=/^(keys|values|entries|matchAll)$/]" +
            "[object.callee.object.name!='Object'][property.name!='next']",
          message: `iOS ${OLDEST_IOS} has no methods on iterators. Make an array first.`,
        },
      ],
    },
  },
  {
    files: ["assets/browser-check.js"],
    languageOptions: { ecmaVersion: 5, sourceType: "script" },
  },
  { files: ["**/*.html"], processor: inlineStyles },
  {
    files: ["**/*.css"],
    language: "css/css",
    languageOptions: { tolerant: true }, // Its parser does not know all container queries.
    plugins: { css },
    rules: {
      // iOS 16.4 has all that every browser had in 2022, and by MDN's data also what is allowed here.
      "css/use-baseline": [
        "error",
        {
          available: 2022,
          allowAtRules: ["container"],
          allowFunctions: ["color-mix"],
          allowProperties: [
            ...NEED_PREFIX,
            "accent-color",
            "container",
            "container-type",
            "mask",
            "outline",
            "paint-order",
            "print-color-adjust",
          ],
          allowSelectors: ["has"],
          allowUnits: ["cqh"],
        },
      ],
      "no-restricted-syntax": [
        "error",
        {
          selector: "Rule :matches(Rule, Atrule, Block > Raw)",
          message: `iOS ${OLDEST_IOS} cannot nest rules.`,
        },
        ...NEED_PREFIX.map((name) => ({
          selector: `Block:not(:has(> [property="-webkit-${name}"])) > [property="${name}"]`,
          message: `iOS ${OLDEST_IOS} needs -webkit-${name} too.`,
        })),
        {
          selector: `Block:not(:has(> [property="display"])) > [property="align-content"]`,
          message: `iOS ${OLDEST_IOS} aligns only the content of a grid or a flex box. Say which it is.`,
        },
      ],
    },
  },
];
