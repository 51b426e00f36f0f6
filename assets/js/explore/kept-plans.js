// A city's stored plan. One from a link or a file never overwrites it, but sets it aside.

import { notify } from "../planner/notices.js";
import { hasLink, linkTo } from "./opening.js";
import { settled, storedEntry, storeNamed } from "./storage.js";

export async function keptPlans(city) {
  const own = await storedEntry("plans", city, (refused) => notify("storage", refused));
  const prefix = `${city}, set aside on `;
  const range = IDBKeyRange.bound(prefix, `${prefix}\uffff`);
  const withStore = (work) =>
    storeNamed("plans", "readwrite")
      .then(work)
      .catch(() => notify("storage", true));
  return {
    ...own,

    /** What is stored now, which another tab may have changed. Call it before `save`. */
    setAside() {
      if (hasLink()) window.history.replaceState(null, "", linkTo(city));
      return withStore(async (store) => {
        const [current, earlier] = await Promise.all(
          [store.get(city), store.getAll(range)].map(settled),
        );
        const isKept = earlier.some((each) => JSON.stringify(each) === JSON.stringify(current));
        if (current && !isKept)
          await settled(store.put(current, prefix + new Date().toISOString()));
      });
    },

    /** The latest first, each with its `request`, its `date` and a way to `forget` it. */
    async earlier() {
      const found = await withStore((store) =>
        Promise.all([store.getAllKeys(range), store.getAll(range)].map(settled)),
      );
      const [keys, requests] = found ?? [[], []];
      const entry = (key, i) => ({
        request: requests[i],
        date: new Date(key.slice(prefix.length)),
        forget: () => withStore((store) => settled(store.delete(key))),
      });
      return keys.map(entry).reverse();
    },
  };
}
