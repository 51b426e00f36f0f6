// Says what the oldest Safari that we support lacks, from MDN's compatibility data. The linter
// forbids that, and the browser tests take it away. Run by itself, this prints it as JSON.

import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const data = createRequire(import.meta.url)("@mdn/browser-compat-data");

export const OLDEST_IOS = "16.4";

/** Returns whether a release of iOS, as MDN writes it, is no later than the oldest. */
const isEarly = (release) =>
  Boolean(release) &&
  release.replace("≤", "").localeCompare(OLDEST_IOS, "en", { numeric: true }) <= 0;

/** Returns whether that iOS has a feature under its standard name, if only in part. */
const isThere = (feature) =>
  [feature.__compat.support.safari_ios]
    .flat()
    .filter(({ prefix, alternative_name, flags }) => !(prefix || alternative_name || flags))
    .some(
      ({ version_added, version_removed }) => isEarly(version_added) && !isEarly(version_removed),
    );

const globals = { ...data.api, ...data.javascript.builtins };

/** The methods, properties and event handlers of all interfaces, such as `Set`'s `union`. */
const members = Object.entries(globals).flatMap(([owner, features]) =>
  Object.entries(features)
    .filter(([key, feature]) => feature.__compat && /^[a-z]+(_static|_event)?$/i.test(key))
    .filter(([key]) => key !== owner) // which is the constructor
    .map(([key, feature]) => ({
      owner,
      name: key.replace(/_static$/, "").replace(/(.*)_event$/, "on$1"),
      isStatic: key.endsWith("_static"),
      isThere: isThere(feature),
    })),
);

export const lackedMembers = members
  .filter((member) => !member.isThere && isThere(globals[member.owner]))
  .map(({ isThere: _, ...member }) => member);

export const lackedGlobals = [
  ...Object.keys(globals).filter((name) => !isThere(globals[name])),
  ...lackedMembers.filter(({ owner }) => owner === "Window").map(({ name }) => name),
];

/** The names that some member has in that iOS. They cannot be forbidden on every object. */
export const knownNames = new Set(members.filter((each) => each.isThere).map(({ name }) => name));

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(JSON.stringify({ globals: lackedGlobals, members: lackedMembers }));
}
