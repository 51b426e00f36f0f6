// The field for a cyclist's or a walker's pace.

import { byId, element, setText } from "../dom.js";

/** `paces` holds the usual, least and most km/h by profile. Gives a function to show a request. */
export function paceControl(paces, history) {
  const field = element("input", { type: "number", step: "any", ariaLabel: "Your pace in km/h" });
  const label = element("label", {}, "At ", field, " km/h. ");
  const caveat = element("span");
  byId("pace").append(label, caveat);
  field.addEventListener("change", () => {
    const { profile, pace } = history.request;
    if (field.value && field.reportValidity()) {
      history.change({ pace: { ...pace, [profile]: field.valueAsNumber } });
    }
  });
  return ({ profile, pace }) => {
    const [usual, min, max] = paces[profile] ?? [];
    label.hidden = !usual;
    if (usual) Object.assign(field, { min, max, value: pace?.[profile] ?? usual });
    setText(caveat, `${usual ? "" : "At the speed limit. "}Hills and traffic are not counted.`);
  };
}
