// The one classic script: it hands Dash's maps to the modules in js/.
(() => {
  const modules = new URL("js/", document.currentScript.src);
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

  // dash-leaflet offers no other way to its Leaflet map.
  L.Map.addInitHook(function () {
    slotFor(this.getContainer().id).resolve(this);
  });

  window.dash_clientside ??= {};
  window.dash_clientside.wellworn = {
    start(page) {
      const dash = { mapNamed: (id) => slotFor(id).ready };
      import(new URL(page.script, modules))
        .then((script) => script.start(page, dash))
        .catch((error) => {
          document.getElementById("notice").textContent =
            "The page could not start. Try reloading it.";
          throw error;
        });
      return dash_clientside.no_update;
    },
  };
})();
