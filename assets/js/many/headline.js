// @ts-check
// Says what share of the trips is connected, of which trips that is, and how the baseline compares.

/** @import { Context } from "../planner/planner.js" */
/** @import { Request } from "../planner/request.js" */
/** @import { Words } from "../words.js" */
/** @import { Share, TripsClient } from "./client.js" */

import { element, setText } from "../dom.js";
import { activeOperations, EXAMPLE } from "../layers.js";
import { kindOfStreets, onLowStress, phrasesFor } from "./baseline.js";
import { intervalOf, shareAt, weightsOf } from "./curve.js";

const ONE_DECIMAL = { minimumFractionDigits: 1, maximumFractionDigits: 1 };

/** @type {(words: Words, share: number) => string} */
export const percent = (words, share) => words.number(share, { style: "percent", ...ONE_DECIMAL });

/** @type {(words: Words, gain: number) => string} Returns a gain in points, with its sign. */
export const points = (words, gain) =>
  words.number(100 * gain, { signDisplay: "exceptZero", ...ONE_DECIMAL }).replace("-", "−");

/**
 * Returns the sentences on a result. `figure` is the share as the headline has it.
 * @param {Words} words
 * @param {Request} request
 * @param {Share} result
 * @param {boolean} isEstimate
 */
export function sentencesOn(words, request, { curve, tolerance, baseline }, isEstimate) {
  const share = shareAt(curve, request);
  if (Number.isNaN(share))
    return { share, figure: "", headline: words.say("many.none"), basis: "" };
  const figure = isEstimate ? words.percent(share, 0) : percent(words, share);
  const { epsilon = 0, detour } = request;
  const headline = words.say(isEstimate ? "many.estimate" : "many.headline", {
    share: figure,
    on: phrasesFor(kindOfStreets(request)).on,
    tolerance: words.duration(tolerance),
    detour: detour === undefined ? words.percent(epsilon, 10) : words.duration(1000 * detour),
  });
  const { counted, leftOut } = weightsOf(curve);
  const [low, high] = intervalOf(share, counted).map((end) => percent(words, end));
  const of = { count: counted, travel: { code: `many.travel.${request.profile}` } };
  const basis = [
    request.trips
      ? words.say("many.basis.own", { ...of, title: request.trips.title })
      : words.say("many.basis.sample", { ...of, low, high }),
    ...(leftOut ? [words.say("many.basis.left-out", { count: leftOut })] : []),
  ].join(" ");
  return {
    share,
    figure,
    headline,
    basis: isEstimate ? words.say("many.basis.estimate") : basis,
    comparison: baseline && compared(words, share, shareAt(baseline.curve, request), baseline),
  };
}

/** @type {(words: Words, share: number, before: number, lengths: {added: number, removed: number}) => string} */
function compared(words, share, before, { added, removed }) {
  if (Number.isNaN(before)) return "";
  const [hasAdded, hasRemoved] = [added >= 0.5, removed >= 0.5];
  const kinds = hasRemoved ? ["removed", "both"] : ["neither", "added"];
  return words.say(`many.baseline.${kinds[Number(hasAdded)]}`, {
    points: points(words, share - before),
    before: percent(words, before),
    added: words.distance(added),
    removed: words.distance(removed),
  });
}

/**
 * Starts the headline, and returns the function that updates it.
 * @param {Context} context
 * @param {TripsClient} client
 */
export function startHeadline({ root, part, city, history, words }, client) {
  const headline = part("connected");
  const mayCycle = city.profiles.includes("bike") && Boolean(part("profile-bike"));
  /** @param {Partial<Request>} fields */
  function change(fields) {
    root.focus({ preventScroll: true }); // before its button goes
    history.change(fields);
  }
  part("try-low-stress").onclick = () => change(onLowStress(city));
  part("fix-baseline").onclick = () => change({ baseline: activeOperations(history.request) });
  part("free-baseline").onclick = () => change({ baseline: undefined });

  /** @type {(text: string, figure?: string) => void} */
  function write(text, figure = "") {
    if (headline.textContent === text) return;
    const at = text.indexOf(figure);
    const rest = text.slice(at + figure.length);
    headline.replaceChildren(text.slice(0, at), element("b", {}, figure), rest);
  }

  /** @param {Request} request */
  return (request) => {
    const { results, failure, running } = client;
    const result = failure?.stage === "share" ? undefined : (results.share ?? results.estimate);
    const said = result && sentencesOn(words, request, result, !results.share);
    const isExact = client.isCurrent("share");
    write(said?.headline ?? words.say(failure ? "many.failed" : "many.working"), said?.figure);
    if (said?.figure && isExact) headline.dataset.share = `${said.share}`;
    else delete headline.dataset.share;
    const cause = failure && failure.stage !== "links" && words.explain(failure.error);
    setText(part("trips-basis"), cause || (said?.basis ?? ""));
    part("many").classList.toggle("stale", Boolean(results.share) && !isExact);
    part("try-low-stress").hidden =
      !mayCycle || request.operations.some(({ layer }) => layer !== EXAMPLE);

    // The box is always there, since the list of links would else jump under the pointer.
    setText(part("baseline-gain"), said?.comparison || words.say("many.baseline.same"));
    part("baseline").classList.toggle("differs", Boolean(said?.comparison));
    part("fix-baseline").hidden = !said?.comparison;
    part("free-baseline").hidden = !request.baseline;

    const progress = /** @type {HTMLProgressElement} */ (part("trips-progress"));
    progress.hidden = !running || running.stage === "links";
    progress.value = running?.done ?? 0;
  };
}
