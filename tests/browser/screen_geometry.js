// Finds what collides, is covered or is cut off on the map page. Each finding is a sentence.
() => {
  const shown = (selector) =>
    [...document.querySelectorAll(selector)].filter(
      (each) => each.checkVisibility() && each.getBoundingClientRect().height > 1,
    );
  const boxOf = (each) => each.getBoundingClientRect();
  const nameOf = (each) => each.textContent || each.id || each.getAttribute("class");
  const overlap = (a, b, slack = 1) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
  const isWithin = (box, frame) =>
    box.left >= frame.left - 1 &&
    box.right <= frame.right + 1 &&
    box.top >= frame.top - 1 &&
    box.bottom <= frame.bottom + 1;
  const holds = (box, { x, y }) => box.left < x && x < box.right && box.top < y && y < box.bottom;
  const collisions = (some, others) =>
    some.flatMap((one) =>
      others
        .filter((other) => other !== one && overlap(boxOf(one), boxOf(other)))
        .map((other) => `${nameOf(one)} collides with ${nameOf(other)}`),
    );
  const outside = (some, frame) =>
    some.filter((each) => !isWithin(boxOf(each), frame)).map((each) => `${nameOf(each)} juts out`);
  const pointsOf = (path) =>
    Array.from({ length: 201 }, (_, i) =>
      path.getPointAtLength((path.getTotalLength() * i) / 200).matrixTransform(path.getScreenCTM()),
    );
  const covering = (some, points) =>
    some
      .filter((each) => points.some((point) => holds(boxOf(each), point)))
      .map((each) => `${nameOf(each)} covers a line`);

  const texts = shown(".plot-label, .plot-beyond span, #pareto svg text, #enlarge-plot");
  const plot = [
    ...collisions(texts, texts),
    ...collisions(shown(".plot-label"), shown("#pareto .symbol, .plot-sweet")),
    ...outside(texts, boxOf(document.getElementById("pareto"))),
  ];

  const frame = boxOf(document.getElementById("map"));
  const controls = shown(".stage :is(.floating, .leaflet-control)");
  const labels = shown(".route-label > span");
  const routes = shown(".route-line[stroke='#fff']").flatMap(pointsOf);
  const map = [
    ...collisions(labels, [...labels, ...controls, ...shown(".end-pin")]),
    ...collisions(shown(".end-pin"), controls),
    ...outside([...labels, ...shown(".end-pin")], frame),
    ...covering([...controls, ...labels], routes),
    ...(routes.every((point) => holds(frame, point)) ? [] : ["A route leaves the map"]),
  ];

  // A field may shorten a place's name, and the map and the plot have been looked at above.
  const words = shown("main *:not(input, .street-map *, .plot, .plot *, .visually-hidden, h1)");
  const across = { left: 0, right: innerWidth, top: -Infinity, bottom: Infinity };
  const isCut = (each) =>
    each.clientWidth > 0 &&
    each.scrollWidth > each.clientWidth + 1 &&
    (each.matches("button, a, p, h2, h3, li") || getComputedStyle(each).overflowX !== "visible");
  const cut = [
    ...outside(words, across),
    ...words.filter((each) => each.id !== "map" && isCut(each)).map((e) => `${nameOf(e)} is cut`),
    ...collisions(...Array(2).fill(shown(":is(.masthead, .toolbar) :is(button, a, input, select)"))),
  ];
  return { plot, map, cut };
};
