// Dash calls this classic script, which passes each call on to the modules in js/.
(() => {
  const { src } = document.currentScript;
  const modules = new URL("js/", src);
  const adapter = () => import(new URL("planner/dash-adapter.js", modules));
  const maps = new Map();

  function slotFor(id) {
    if (!maps.has(id)) {
      const slot = {};
      slot.ready = new Promise((resolve) => {
        slot.resolve = resolve;
      });
      maps.set(id, slot);
    }
    return maps.get(id);
  }

  const failedIn = (root, messages) => (error) => {
    root.querySelector("[role=alert]").textContent = messages["notice.start"];
    throw error;
  };

  window.wellworn = {
    mapAdded({ target }) {
      // Not the map that dash-leaflet passes: after a return to the page, that is still the old one.
      const map = target._map;
      const holder = map.getContainer().closest("[data-wellworn]");
      if (!holder) {
        const { id } = map.getContainer();
        map.on("unload", () => maps.delete(id));
        return slotFor(id).resolve(map);
      }
      const options = JSON.parse(holder.dataset.wellworn);
      if (window.wellwornLacksFeatures) {
        const message = document.createElement("p");
        message.className = "wellworn-old-browser";
        message.textContent = options.messages["notice.old-browser"];
        holder.classList.add("old-browser");
        return holder.prepend(message);
      }
      // An app's prefix may not be known yet when its layout is made, so these are relative to us.
      for (const key of ["base", "plotly"]) options[key] = new URL(options[key], src).href;
      const life = new AbortController();
      map.on("unload", () => life.abort());
      adapter()
        .then(({ mount }) => mount(holder, map, options, life.signal))
        .catch(failedIn(holder, options.messages));
    },
  };

  window.dash_clientside ??= {};
  window.dash_clientside.wellworn = {
    start(page) {
      if (window.wellwornLacksFeatures) return dash_clientside.no_update;
      import(new URL(page.script, modules))
        .then((script) => script.start(page, { mapNamed: (id) => slotFor(id).ready }))
        .catch(failedIn(document, page.messages));
      return dash_clientside.no_update;
    },
    write(plan) {
      const [{ id }] = dash_clientside.callback_context.inputs_list;
      adapter().then(({ write }) => write(id, plan));
      return dash_clientside.no_update;
    },
    reset(id) {
      adapter().then(({ reset }) => reset(id));
      return dash_clientside.no_update;
    },
  };
})();
