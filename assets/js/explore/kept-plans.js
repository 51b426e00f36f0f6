// A city's stored plan. One from a link or a file never overwrites it, but sets it aside.

import { notify } from "./notices.js";
import { hasLink, linkTo } from "./opening.js";
import { storedEntry } from "./storage.js";

export async function keptPlans(city) {
  const entry = (key) => storedEntry("plans", key, (refused) => notify("storage", refused));
  const [own, aside] = await Promise.all([entry(city), entry(`${city}, set aside`)]);
  return {
    current: own.saved,
    earlier: aside.saved,

    save(request) {
      this.current = request;
      return own.save(request);
    },

    /** Before another plan takes the place of the stored one. */
    async setAside() {
      if (hasLink()) window.history.replaceState(null, "", linkTo(city));
      if (!this.current) return;
      this.earlier = this.current;
      await aside.save(this.earlier);
    },
  };
}
