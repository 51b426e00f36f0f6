// @ts-check
// Puts the catalogue's messages, numbers and times into the reader's language.

/**
 * A message by its key, with the values for its braces; or a text that is shown as it is.
 * @typedef {string | {code: string, values?: Values}} Phrase
 * @typedef {{[name: string]: Phrase | number}} Values
 * @typedef {{total: number, unpreferred: number}} Costs In milliseconds.
 */

export class Words {
  /**
   * The catalogue's table under `preferred` that says what is preferred, as in `{off}`. With "~"
   * before it, it says what is kept off.
   */
  preferred = "familiar";
  language = "en";
  /** @type {Record<string, string>} */
  #messages = {};
  #plurals = new Intl.PluralRules("en");
  /** @type {Map<string, Intl.NumberFormat>} */
  #formats = new Map(); // making one takes far longer than using it

  /** @param {Record<string, string>} messages */
  constructor(messages, { language = "en" } = {}) {
    this.use(messages, language);
  }

  /**
   * @param {Record<string, string>} messages
   * @param {string} language
   */
  use(messages, language) {
    this.language = language;
    this.#messages = messages;
    this.#plurals = new Intl.PluralRules(language);
    this.#formats.clear();
  }

  /**
   * Returns a message with values in its braces. A value named `count` chooses the plural form,
   * and `{Name}` capitalises a value that is a message itself.
   * @param {string} key
   * @param {Values} [values]
   * @returns {string}
   */
  say(key, values = {}) {
    const { count } = values;
    const forms = typeof count === "number" ? [this.#plurals.select(count), "other"] : [];
    const keys = [...forms.map((form) => `${key}.${form}`), key];
    const message = keys.map((each) => this.#messages[each]).find((each) => each !== undefined);
    if (message === undefined) throw new Error(`The catalogue has no message ${key}.`);
    return message.replace(/\{(\w+)\}/g, (_, name) => {
      const own = name.toLowerCase();
      const value = values[own] ?? this.#aboutPreferred(own);
      if (typeof value === "string") return value;
      if (typeof value === "number") return this.number(value, { maximumSignificantDigits: 12 });
      const text = this.tell(value);
      return name === own ? text : text[0].toLocaleUpperCase(this.language) + text.slice(1);
    });
  }

  /** @param {string} name */
  #aboutPreferred(name) {
    if (this.preferred[0] !== "~") return { code: `preferred.${this.preferred}.${name}` };
    const text = this.say(`preferred.${this.preferred.slice(1)}.${name === "on" ? "off" : "on"}`);
    return name === "axis" ? text[0].toLocaleUpperCase(this.language) + text.slice(1) : text;
  }

  /** @param {Phrase} phrase */
  tell(phrase) {
    return typeof phrase === "string" ? phrase : this.say(phrase.code, phrase.values);
  }

  /** @param {{phrase?: Phrase, message: string}} error */
  explain(error) {
    return this.tell(error.phrase ?? error.message);
  }

  /**
   * Fills in the texts of each element that `says` of components/controls.py has marked.
   * @param {ParentNode} root
   */
  fill(root) {
    for (const each of root.querySelectorAll("[data-say], [data-label], [data-tip]")) {
      const { say, label, tip, key } = /** @type {HTMLElement} */ (each).dataset;
      if (say) each.textContent = this.say(say);
      if (label) each.setAttribute("aria-label", this.say(label));
      if (tip) each.setAttribute("title", this.say(tip) + (key ? ` (${key.toUpperCase()})` : ""));
    }
  }

  /**
   * @param {number} value
   * @param {Intl.NumberFormatOptions} [options]
   */
  number(value, options = {}) {
    const name = JSON.stringify(options);
    const format = this.#formats.get(name) ?? new Intl.NumberFormat(this.language, options);
    this.#formats.set(name, format);
    return format.format(value);
  }

  /**
   * Returns a number as one would type it into a field.
   * @param {number} value
   */
  typed(value) {
    const whole = { useGrouping: false, maximumSignificantDigits: 12, numberingSystem: "latn" };
    return this.number(value, whole);
  }

  get decimalMark() {
    return this.typed(0.5)[1];
  }

  /** @param {number} share */
  percent(share, maximumFractionDigits = 1) {
    return this.number(share, { style: "percent", maximumFractionDigits });
  }

  /** @param {number} metres */
  distance(metres) {
    if (metres < 999.5) return this.say("unit.metres", { value: Math.round(metres) });
    const value = this.number(metres / 1000, {
      minimumFractionDigits: 1,
      maximumFractionDigits: 1,
    });
    return this.say("unit.kilometres", { value });
  }

  /** @param {Date} date */
  moment(date) {
    const locale = this.language === "en" ? "en-GB" : this.language;
    return date.toLocaleString(locale, { dateStyle: "medium", timeStyle: "medium" });
  }

  /**
   * Returns a time to the nearest second. A coarser one could contradict the detour or the plot.
   * @param {number} time In milliseconds.
   * @returns {string}
   */
  duration(time) {
    if (time > 0 && time < 500) return this.say("unit.under", { seconds: 1 });
    const all = Math.round(time / 1000);
    const [hours, minutes, seconds] = [Math.floor(all / 3600), Math.floor(all / 60) % 60, all % 60];
    if (hours) {
      const whole = this.say(minutes ? "unit.hours-minutes" : "unit.hours", { hours, minutes });
      return seconds ? `${whole} ${this.duration(1000 * seconds)}` : whole;
    }
    if (!minutes) return this.say("unit.seconds", { seconds });
    return this.say(seconds ? "unit.minutes-seconds" : "unit.minutes", { minutes, seconds });
  }

  /**
   * Returns by how much one time exceeds another. It is never "0 s", since they are said to differ.
   * @param {number} high
   * @param {number} low
   */
  difference(high, low) {
    return this.duration(Math.max(high - low, 1));
  }

  /**
   * Returns a route's unpreferred time, as in "40 s unfamiliar".
   * @param {Costs} route
   */
  unpreferred({ total, unpreferred }) {
    if (!total) return this.say("route.no-travel");
    if (!unpreferred) return this.say("route.all-preferred");
    return this.say("route.unpreferred", { time: this.duration(unpreferred) });
  }

  /**
   * Returns a route's preferred share, as in "80% familiar". Only all or none rounds to 100 or 0.
   * @param {Costs} route
   */
  preferredShare({ total, unpreferred }) {
    if (unpreferred === total) return "";
    const share = unpreferred ? Math.min(Math.max(1 - unpreferred / total, 0.01), 0.99) : 1;
    return this.say("directions.share", { share: this.percent(share, 0) });
  }
}
