// Tells the visitor if their browser is too old, and then keeps the page from starting.
// It must run where nothing else does, so it is a classic script in the syntax of ES5.
(function () {
  /** Returns whether the browser has the newest features that our scripts and styles use. */
  function isRecent() {
    try {
      return (
        typeof DecompressionStream === "function" &&
        typeof [].toSorted === "function" &&
        HTMLScriptElement.supports("importmap") &&
        CSS.supports("selector(:has(a))") &&
        CSS.supports("container-type", "size") &&
        CSS.supports("color", "color-mix(in srgb, red, blue)")
      );
    } catch (_) {
      return false; // It lacks even the means to ask.
    }
  }

  window.wellwornLacksFeatures = !isRecent();
  // Somebody else's app has no such message. There, bridge.js puts one in each planner's place.
  var message = document.querySelector(".wellworn-old-browser");
  if (window.wellwornLacksFeatures && message) {
    message.removeAttribute("hidden");
    document.body.className += " old-browser";
  }
})();
