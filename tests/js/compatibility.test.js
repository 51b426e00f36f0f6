// The linter must refuse what iOS 16.4 lacks, and pass what it has.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { ESLint } from "eslint";

const linter = new ESLint();

/** Returns those of some sources that the linter has nothing against, as a file of that path. */
async function passing(filePath, sources) {
  const passed = [];
  for (const source of sources) {
    const [{ errorCount }] = await linter.lintText(source, { filePath });
    if (!errorCount) passed.push(source);
  }
  return passed;
}

test("newer scripts are refused", async () => {
  const older = ["list.toSorted().findLast(f)", "/(?<=a)b/d", "new CompressionStream('gzip')"];
  const newer = [
    "Object.groupBy(list, f)",
    "Promise.withResolvers()",
    "AbortSignal.any(list)",
    "URL.canParse(text)",
    "Response.json(value)",
    "set.union(other)",
    "map.values().map(f)",
    "/[a--b]/v",
    "/(?i:a)b/",
    "import data from './a.json' with { type: 'json' }",
    "requestIdleCallback(f)",
    "window.requestIdleCallback(f)",
    "new Highlight()",
    "menu.showPopover()",
    "menu.checkVisibility()",
    "event.getCoalescedEvents()",
    "navigator.vibrate(1)",
  ];
  assert.deepEqual(await passing("assets/js/any.js", [...older, ...newer]), older);
});

test("newer styles are refused, in a template too", async () => {
  const older = ["a:has(b) { color: color-mix(in srgb, red, blue) }"];
  const newer = [
    "a { b { color: red } }",
    "a { .b { color: red } }",
    "a { &:hover { color: red } }",
    "a { @media (hover) { color: red } }",
    "@container (width < 1px) { a { b { color: red } } }",
    "a { color: light-dark(red, blue) }",
    "a { user-select: none }",
    "a { backdrop-filter: blur(1px) }",
    "a { text-wrap: balance }",
    "a { align-content: center }",
    "a { height: 1rlh }",
    "a:popover-open { color: red }",
    "@starting-style { a { color: red } }",
  ];
  assert.deepEqual(await passing("assets/css/any.css", [...older, ...newer]), older);
  const inPage = (style) => `<style>${style}</style>`;
  const pages = [...older, ...newer].map(inPage);
  assert.deepEqual(await passing("wellworn/any.html", pages), older.map(inPage));
});

test("the check for an old browser may have only the syntax of ES5", async () => {
  const sources = ["var a = function () {};", "const a = 1;", "var a = () => 1;"];
  assert.deepEqual(await passing("assets/browser-check.js", sources), sources.slice(0, 1));
});

test("every selector but those for our own pages' root is kept to Wellworn", () => {
  const sheets = readdirSync("assets/css").filter((name) => name.endsWith(".css"));
  let styles = sheets.map((name) => readFileSync(`assets/css/${name}`, "utf8")).join("");
  styles = styles.replace(/\/\*.*?\*\/|"[^"]*"/gs, "").replace(/@keyframes.*?\n\}/gs, "");
  while (styles.includes("(")) styles = styles.replace(/\([^()]*\)/g, "");
  const selectors = [...styles.matchAll(/[^{};]+(?=\{)/g)]
    .filter(([list]) => !list.includes("@"))
    .flatMap(([list]) => list.split(",").map((each) => each.trim()));
  assert.ok(selectors.length > 500);
  assert.deepEqual(
    selectors.filter((each) => !each.startsWith(".wellworn.wellworn")),
    ["html:has", "body"],
  );
});
