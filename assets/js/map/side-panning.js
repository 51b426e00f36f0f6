/** Lets the right or middle button move a map, whatever the left one is doing. */
export function allowSidePanning(map) {
  const container = map.getContainer();
  let last;
  container.addEventListener("contextmenu", (event) => {
    if (!event.target.closest("a")) event.preventDefault();
  });
  container.addEventListener("pointerdown", (event) => {
    const leafletMovesIt = event.button === 1 && map.dragging.enabled();
    if (event.button === 0 || leafletMovesIt || event.target.closest("a")) return;
    event.preventDefault();
    container.setPointerCapture(event.pointerId);
    last = L.point(event.clientX, event.clientY);
  });
  container.addEventListener("pointermove", (event) => {
    if (!last) return;
    const now = L.point(event.clientX, event.clientY);
    map.panBy(last.subtract(now), { animate: false });
    last = now;
  });
  container.addEventListener("lostpointercapture", () => {
    last = undefined;
  });
}
