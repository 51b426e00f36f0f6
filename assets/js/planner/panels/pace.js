// Says what the times count, and offers a field for a cyclist's or a walker's pace.

import { element, setText } from "../../dom.js";
import { differs } from "../request.js";

/** Returns a function that shows it anew. `paces` has each profile's usual, least and most km/h. */
export function paceControl(context) {
  const { part, paces, city, state, history, words, notices } = context;
  if (context.hasOwnNetwork) return () => {}; // Its times were settled in Python.
  const field = element("input", {
    type: "number",
    step: "any",
    ariaLabel: words.say("pace.field"),
  });
  const label = element(
    "label",
    {},
    words.say("pace.before"),
    " ",
    field,
    " ",
    words.say("pace.unit"),
  );
  const caveat = element("span");
  part("pace").append(label, caveat);

  function show() {
    const { profile, pace } = state.request;
    const [usual, min, max] = paces[profile] ?? [];
    label.hidden = !usual;
    if (usual) Object.assign(field, { min, max, value: pace?.[profile] ?? usual });
    setText(caveat, [words.say(whatCounts(profile, city)), ...city.remarks].join(" "));
  }

  field.addEventListener("change", () => {
    const { profile, pace } = state.request;
    if (field.value && field.checkValidity()) {
      return history.change({ pace: { ...pace, [profile]: field.valueAsNumber } });
    }
    const [, least, most] = paces[profile];
    notices.show("refusal", words.say("pace.range", { least, most }));
    show();
  });
  state.on("request", (request, before) => differs(request, before, ["profile", "pace"]) && show());
  return show;
}

/** Returns the catalogue's key for what times count. Except for cars, it goes on from the pace. */
function whatCounts(profile, { timing, hasOwnTimes, hasElevation }) {
  const isFree = timing === "free-flow";
  if (profile === "drive") return `pace.drive.${hasOwnTimes ? "own" : isFree ? "free" : "real"}`;
  return isFree ? "pace.free" : `pace.${profile}.${hasElevation ? "hilly" : "flat"}`;
}
