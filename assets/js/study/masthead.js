// @ts-check
// Says whose record the page shows, and runs the dialogs for returning, handing over and withdrawing.

/** @import { Words } from "../words.js" */
/** @import { State } from "./outbox.js" */

import { byId, element, setText } from "../dom.js";
import { modalDialog } from "../planner/dialog.js";

/**
 * @typedef {object} Actions
 * @property {(returnCode: string) => void} resume
 * @property {() => void} handOver
 * @property {(returnCode: string) => void} withdraw
 */

export class Masthead {
  /** @type {string | undefined} The return code is never stored, so that the next person cannot find it. */
  #returnCode;
  #words;

  /**
   * @param {Words} words
   * @param {Actions} actions
   */
  constructor(words, { resume, handOver, withdraw }) {
    this.#words = words;
    const [returning, withdrawing] = ["return", "withdraw"].map((name) => this.#codeField(name));
    this.dialogs = [
      withButton("record", "hand-over", handOver),
      withButton("return", "return", () => resume(returning.value)),
      withButton("withdraw", "withdraw", () => withdraw(this.#returnCode ?? withdrawing.value)),
    ];
  }

  /** @param {Partial<State>} state An empty one offers nothing. */
  show({ title, screen, ending, participant, returnCode, condition }) {
    const words = this.#words;
    this.#returnCode = returnCode;
    if (title) setText(byId("study-title"), title);
    if (title) document.title = title;
    const value = screen ? screen.position / screen.of : 1;
    Object.assign(byId("study-progress"), { hidden: !screen, value });

    const isStranger = screen
      ? screen.position === 0
      : ["used", "full"].includes(ending?.name ?? "");
    byId("open-return").hidden = !isStranger || Boolean(condition);
    byId("open-record").hidden = !participant;
    byId("open-withdraw").hidden = !(participant || (condition && screen?.position));
    setText(byId("open-record"), words.say("record.open", { name: participant ?? "" }));
    byId("record-code").replaceChildren(...returnCodeLine(words, returnCode));
    byId("withdraw-field").hidden = !participant || Boolean(returnCode);
    setText(byId("withdraw-field").firstChild, words.say("withdraw.need-code"));
    for (const field of document.querySelectorAll("input.return-code")) {
      field.ariaLabel = words.say("return.label");
    }
    for (const dialog of this.dialogs) dialog.close();
  }

  /** @param {string} name That of a dialog, and of its button. */
  #codeField(name) {
    const field = element("input", {
      className: "return-code",
      autocomplete: "off",
      autocapitalize: "characters",
      spellcheck: false,
      maxLength: 30,
    });
    field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // or it would press the button that gets the focus back
      byId(name).click();
    });
    byId(`${name}-field`).append(element("p"), field);
    // What was typed must not wait there for the next person.
    byId(`${name}-dialog`).addEventListener("close", () => Object.assign(field, { value: "" }));
    return field;
  }
}

/**
 * Returns the text and the element that tell a participant their return code.
 * @param {Words} words
 * @param {string | undefined} code
 */
export function returnCodeLine(words, code) {
  if (!code) return [words.say("record.no-code")];
  return [words.say("record.code"), " ", element("strong", { className: "return-code" }, code)];
}

/**
 * Starts a dialog whose one button closes it and does its work.
 * @param {string} name
 * @param {string} buttonId
 * @param {() => void} work
 */
function withButton(name, buttonId, work) {
  const dialog = modalDialog(byId, name, () => {});
  byId(buttonId).addEventListener("click", () => {
    work();
    dialog.close();
  });
  return dialog;
}
