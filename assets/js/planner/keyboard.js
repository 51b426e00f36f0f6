// Handles the shortcuts, and the map without a pointer: arrows aim a cross, and Enter clicks.

export function listenToKeys({ root, scope, signal, map, history, words }, tools) {
  const listen = (name, listener, capture = false) =>
    scope.addEventListener(name, listener, { signal, capture });
  const container = map.getContainer();
  container.setAttribute("role", "application");
  container.ariaLabel = words.say("map.label");

  const isAiming = () => container.classList.contains("aiming");
  function aim(aiming) {
    if (aiming || isAiming()) tools.brush.showCursorAt(aiming && map.getSize().divideBy(2));
    container.classList.toggle("aiming", aiming);
    tools.showHint();
  }
  container.addEventListener("focus", () => aim(container.matches(":focus-visible")));
  container.addEventListener("blur", () => aim(false));
  container.addEventListener("pointerdown", () => aim(false), true);
  container.addEventListener("pointermove", () => isAiming() && aim(false), true);
  container.addEventListener(
    "keydown",
    (event) => {
      if (event.target !== container) return;
      if (event.key.startsWith("Arrow")) {
        aim(true);
        // Leaflet's own step is too long to aim with, and drops keys while it glides.
        const step = event.shiftKey ? 120 : 24;
        const [x, y] = { Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] }[
          event.key.slice(5)
        ];
        map.panBy([x * step, y * step], { animate: false });
        event.preventDefault();
        event.stopPropagation();
      } else if (event.key === "Enter" && isAiming()) tools.useAt(map.getCenter());
      else if (event.key === "Enter") tools.polygon.finish();
    },
    true,
  );

  function actionFor(event) {
    // No shortcut works while the map is hidden or inert, as in a study, or a route is followed.
    if (!container.offsetWidth || container.closest("[inert], .following")) return undefined;
    const key = event.key.toLowerCase();
    const brackets = { "[": () => tools.widen(-1), "]": () => tools.widen(1) }[key];
    if (brackets && !event.metaKey) return brackets; // many keyboards need AltGr for them
    if (event.ctrlKey || event.metaKey) {
      if (key === "y" || (key === "z" && event.shiftKey)) return () => history.redo();
      return key === "z" ? () => tools.undo() : undefined;
    }
    if (event.altKey) return undefined;
    if (key === "escape") return () => tools.escape();
    if (key === "backspace" && tools.polygon.count) return () => tools.undo();
    if (key === " " && (container.matches(":hover") || event.target === container)) {
      return isOperatedBySpace(event.target) ? undefined : () => tools.pause(true);
    }
    const button = /^[a-z/]$/.test(key) && root.querySelector(`[data-key="${key}"]:enabled`);
    return button && (() => press(button));
  }

  /** Presses a key's button. A tool then hands the focus to the map, where it will be used. */
  function press(button) {
    if (button.matches("input")) button.focus();
    button.click();
    if (button.dataset.tool) container.focus({ preventScroll: true });
  }

  let tabbed = false; // Space belongs to a button that was reached by Tab, not to one clicked
  const isOperatedBySpace = (target) =>
    tabbed && target.matches("button, input, summary, .plot-overlay");
  listen(
    "pointerdown",
    () => {
      tabbed = false;
    },
    true,
  );
  // Whoever picks a tool without a pointer wants the map next, unless the tool opened a field.
  listen("click", ({ target }) => {
    const tool = target.closest("button[data-tool]:not([data-tool=pan])");
    if (tabbed && tool && !document.activeElement.matches(".place-field input")) container.focus();
  });
  listen("keydown", (event) => {
    tabbed ||= event.key === "Tab";
    const action =
      !event.target.closest(
        "input[type=text], input[type=number], select, textarea, dialog[open]",
      ) && actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
    if (isAiming()) aim(true);
  });
  listen("keyup", (event) => event.key === " " && tools.pause(false));
  listen(scope === root ? "focusout" : "blur", () => tools.pause(false));
}
