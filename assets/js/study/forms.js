// Builds the forms of the screens without a map. Each form comes with a function for its value.

import { element } from "../dom.js";
import { typedNumber } from "./typed-number.js";

export function fieldsFor(screen, form, words) {
  if (screen.type === "questions") {
    const readers = screen.questions.map((question) => [question.id, ask(question, form, words)]);
    return () => Object.fromEntries(readers.map(([id, read]) => [id, read()]));
  }
  if (screen.type === "attention")
    return ask(
      { id: "check", type: "choice", required: true, options: screen.options },
      form,
      words,
    );
  if (screen.type !== "city") return () => true;
  const names = Object.keys(screen.cities);
  const titles = [...Object.values(screen.cities), words.say("study.no-city")];
  const read = radios(group("", form), { id: "city", required: true }, titles);
  return () => names[read()] ?? null;
}

/** Returns what is entered in each field, in a form that `enter` takes back. */
export const entriesOf = (form) =>
  [...form.elements].map((field) =>
    field.type === "radio" ? field.checked : (field.value ?? null),
  );

/** Fills a form with what `entriesOf` gave. */
export function enter(form, entries) {
  for (const [i, field] of [...form.elements].entries()) {
    const property = field.type === "radio" ? "checked" : "value";
    const entry = entries[i] ?? field[property];
    if (field[property] !== entry) field[property] = entry; // or the caret would jump
  }
}

/** Says whether a form is complete. If not, its first wrong field says why, in the study's words. */
export function isFilledIn(form, words) {
  const fields = [...form.querySelectorAll("input, textarea")];
  const clear = () => {
    for (const field of fields) field.setCustomValidity("");
  };
  clear();
  const wrong = fields.find((field) => faultOf(field, words));
  if (!wrong) return true;
  const values = {
    least: Number(wrong.min),
    most: Number(wrong.max),
    example: words.typed(1234.5),
  };
  wrong.setCustomValidity(words.say(`study.form.${faultOf(wrong, words)}`, values));
  form.addEventListener("input", clear, { once: true });
  return wrong.reportValidity();
}

const numberIn = (field, words) => typedNumber(field.value, words.decimalMark);

/** Returns what is wrong with a field, if anything is, as the end of a key of the catalogue. */
function faultOf(field, words) {
  if (field.type === "radio") return field.validity.valueMissing && "choose";
  if (!field.value.trim()) return field.required && "fill";
  if (field.type === "textarea") return false;
  const number = numberIn(field, words);
  if (Number.isNaN(number)) return "number";
  return number < field.min ? "least" : number > field.max && "most";
}

/** Adds a question's fields to a form, and returns a function that reads its answer. */
function ask(question, form, words) {
  const { type, text = "", required } = question;
  const fieldset = group(required ? text : words.say("study.optional", { text }), form);
  if (type === "choice") {
    const read = radios(fieldset, question, question.options);
    return () => question.options[read()] ?? null;
  }
  if (type === "likert") return likert(fieldset, question);
  const field =
    type === "text"
      ? element("textarea", { rows: 3, maxLength: 5000 })
      : element("input", { type: "text", min: question.min, max: question.max });
  // A phone's keypad for numbers has no minus.
  if (question.min >= 0) field.inputMode = "decimal";
  fieldset.append(Object.assign(field, { required, ariaLabel: text, autocomplete: "off" }));
  return () =>
    field.value.trim() ? (type === "text" ? field.value : numberIn(field, words)) : null;
}

function likert(fieldset, question) {
  const { points, labels } = question;
  const scale = element("div", { className: "likert" });
  const read = radios(
    scale,
    question,
    Array.from({ length: points }, (_, i) => `${i + 1}`),
  );
  const inputs = scale.querySelectorAll("input");
  [inputs[0].ariaLabel, inputs[points - 1].ariaLabel] = [
    `1, ${labels[0]}`,
    `${points}, ${labels[1]}`,
  ];
  fieldset.append(
    scale,
    element(
      "p",
      { className: "likert-ends" },
      ...labels.map((words) => element("span", {}, words)),
    ),
  );
  return () => read() + 1 || null;
}

function group(legend, form) {
  return form.appendChild(element("fieldset", {}, legend ? element("legend", {}, legend) : ""));
}

/** Adds radio buttons, and returns a function that gives the chosen one's index, or -1. */
function radios(holder, { id, required }, options) {
  const inputs = options.map((words) => {
    const input = element("input", { type: "radio", name: id, required });
    holder.append(element("label", {}, input, words));
    return input;
  });
  return () => inputs.findIndex((input) => input.checked);
}
