// @ts-check
// Reads coordinates as people paste them.

/** @import { Place } from "./planner/request.js" */

const NUMBER = String.raw`\d+(?:[.,]\d+)?`;
const DEGREES = String.raw`(-?${NUMBER})°?\s*(?:(${NUMBER})['′]\s*)?(?:(${NUMBER})["″]\s*)?([NSEW])?`;
const PAIR = new RegExp(String.raw`^[(\s]*${DEGREES}[,;\s]+${DEGREES}[)\s]*$`, "i");

/**
 * Returns the place in "57.7, 11.95", "57,7 11,95" or 57°42'N 11°57'E, in whichever order lies in
 * the city.
 * @param {string} text
 * @param {(place: Place) => boolean} isInCity
 * @returns {Place | undefined}
 */
export function typedPlace(text, isInCity) {
  const found = text.match(PAIR);
  if (!found) return undefined;
  const [lat, lon] = [1, 5].map((i) => {
    const [degrees, minutes = 0, seconds = 0, side = ""] = found
      .slice(i, i + 4)
      .map((each) => each?.replace(",", "."));
    const size = Math.abs(Number(degrees)) + Number(minutes) / 60 + Number(seconds) / 3600;
    return degrees.startsWith("-") || /[SW]/i.test(side) ? -size : size;
  });
  return !isInCity([lon, lat]) && isInCity([lat, lon]) ? [lat, lon] : [lon, lat];
}
