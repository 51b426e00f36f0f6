// @ts-check
// Settles the page's language, which is the one that was chosen, or else the browser's.

/** @import { Words } from "../words.js" */

import { element } from "../dom.js";
import { keepIn, keptIn } from "../web-storage.js";

/** @typedef {Record<string, {name: string, messages: Record<string, string>}>} Languages */

const KEPT_AS = "wellworn language";

/** @param {Languages} languages */
export function wantedLanguage(languages) {
  const wanted = [chosen(), ...navigator.languages];
  return wanted.find((tag) => tag && Object.hasOwn(languages, tag.split("-")[0])) ?? "en";
}

/** @returns {string | undefined} */
function chosen() {
  const { version, language } = keptIn("localStorage", KEPT_AS) ?? {};
  try {
    return version === 1 ? Intl.getCanonicalLocales(language)[0] : undefined;
  } catch {
    return undefined; // it is no language's tag
  }
}

/**
 * Returns the menu of languages.
 * @param {Languages} languages
 * @param {Words} words
 * @param {() => void} onRefused For a browser that will not keep the choice.
 */
export function languageChoice(languages, words, onRefused) {
  const options = Object.entries(languages).map(([value, { name }]) =>
    element("option", { value, lang: value, selected: words.language.startsWith(value) }, name),
  );
  const select = element("select", { ariaLabel: words.say("help.language") }, ...options);
  select.onchange = () => {
    if (keepIn("localStorage", KEPT_AS, { version: 1, language: select.value })) location.reload();
    else onRefused(); // A reload would lose the painting, which cannot be stored either.
  };
  return select;
}
