// @ts-check
// Says what to change if the page arrives and its scripts do not, as behind a proxy that is set up
// wrongly. Only the browser knows the address that people use. This script is written into the
// page, since a file of its own would be missing too.
addEventListener("load", () => {
  // The second is browser-check.js, which runs even where bridge.js is too new to be read.
  if ("wellworn" in window || Reflect.get(window, "wellwornLacksFeatures")) return;

  const expected = document.baseURI;
  const path = location.pathname.replace(/\/(learn(\/[^/]+)?|study\/[^/]+)?\/?$/, "");
  // A prefix such as /study/routes looks like a page of ours.
  const isUnderPrefix = expected !== `${location.origin}/` && location.href.startsWith(expected);
  const actual = isUnderPrefix ? expected : `${location.origin}${path}/`;
  const advice =
    actual === expected
      ? `Its scripts did not arrive. A proxy must pass on everything under ${expected}, and ` +
        "either leave each path as it is or strip just that beginning from it."
      : `This page is at ${actual}, but Wellworn was started for ${expected}. ` +
        "Start it with this flag, and let the proxy pass on everything under that address:";
  const parts = [
    ["h1", "This page could not load"],
    ["p", "Check your connection, and reload. If that does not help, tell whoever sent you here."],
    ["h2", "If you run this server"],
    ["p", advice],
    ["code", actual === expected ? "" : `--public-url ${actual}`],
  ];
  const main = document.createElement("main");
  main.style.cssText =
    "max-width: 36rem; margin: 10vh auto; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif;" +
    "overflow-wrap: anywhere";
  for (const [tag, textContent] of parts)
    main.append(Object.assign(document.createElement(tag), { textContent }));
  document.body.replaceChildren(main);
});
