// Moves a lesson's figure through all of its steps, and lists what overlaps or is out of sight.
// `isStepped: false` checks only what is shown now.
async ({ isStepped = true, isQuiz = false, panes = ".pane:not(.pane-lemmas, .pane-methods)" }) => {
  const SLACK = 1.5; // pixels
  const all = (selector, root = document) =>
    [...root.querySelectorAll(selector)].filter((each) => each.getClientRects().length);
  const one = (selector) => document.querySelector(selector);
  const nameOf = (each) =>
    `“${each.closest("g, li, p")?.textContent || each.id || each.getAttribute("class")}”`;

  // A line of type is higher than its letters.
  function boxOf(each) {
    const { left, right, top, bottom, height } = each.getBoundingClientRect();
    const blank = each.matches("text") ? 0.15 * height : 0;
    return { left, right, top: top + blank, bottom: bottom - blank };
  }
  const meet = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > SLACK &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > SLACK;
  const holds = (outer, inner) =>
    ["left", "top"].every((side) => inner[side] > outer[side] - SLACK) &&
    ["right", "bottom"].every((side) => inner[side] < outer[side] + SLACK);

  const [faults, seen] = [[], { states: 0, questions: 0, notes: 0, longestQueue: 0 }];
  const fault = (words) => faults.push(`${one(".readout-words").textContent}: ${words}`);
  function keepApart(these, those = these) {
    const boxes = those.map(boxOf);
    for (const [i, a] of these.entries()) {
      const box = boxOf(a);
      for (const [j, b] of those.entries())
        if ((these !== those || j < i) && meet(box, boxes[j]))
          fault(`${nameOf(a)} covers ${nameOf(b)}`);
    }
  }
  function keepWithin(parts, outerOf, where) {
    for (const each of parts)
      if (!holds(outerOf(each), boxOf(each))) fault(`${nameOf(each)} leaves ${where}`);
  }

  // A number that lies on a street would be read as that street's time.
  function keepOffStreets(notes, streets) {
    const origin = one("#graph svg").getBoundingClientRect();
    const boxes = notes.map(boxOf);
    for (const street of streets)
      for (let along = 0; along < street.getTotalLength(); along += 6) {
        const { x, y } = street.getPointAtLength(along);
        const [left, top] = [origin.left + x, origin.top + y];
        const point = { left, right: left, top, bottom: top };
        const covering = notes.find((_, i) => holds(boxes[i], point));
        if (covering) fault(`${nameOf(covering)} lies on a street`);
      }
  }

  function checkPage() {
    const screen = { left: 0, top: 0, right: innerWidth, bottom: innerHeight };
    const blocks = all(`${panes}, .controls, #told, #figure-note`);
    keepWithin(blocks, () => screen, "the screen");
    keepApart(blocks);
    for (const block of blocks)
      keepWithin(
        all("li, .key, .note, button:not(.leaflet-container *, #graph-choice *)", block),
        () => boxOf(block),
        "its pane",
      );
    keepApart(all("#code li > :nth-child(2), #code button"));
  }

  function checkDiagram(root) {
    const notes = all(".tag rect, .point-name, .limit-name", root);
    const fixed = all(".node rect, .weight rect, .edge path, .tick, .axis", root);
    seen.notes += notes.length;
    keepApart(notes);
    keepApart(notes, [...fixed, ...all(".filled, .hollow, .cross", root)]);
    keepWithin([...notes, ...fixed], () => boxOf(root), "its diagram");
    keepWithin(
      all("g:is(.node, .tag, .weight) text", root),
      (each) => boxOf(each.previousSibling),
      "its shape",
    );
    // A collapsing zone's nodes are meant to meet.
    if (!root.querySelector(".zone") || one("#slider input").value === "0") {
      keepApart(all(".node text, .weight text, .tick, .axis", root));
      keepApart(all(".edge path", root), all(".node text, .weight text", root));
    }
    if (one(".figure-reach")) keepOffStreets(all(".tag text", root), all(".street", root));
    if (root.querySelector(".crowded")) fault("a note is left out");
  }

  function checkStepper() {
    const rows = all("#queue tbody tr");
    seen.longestQueue = Math.max(seen.longestQueue, rows.length);
    const hidden = rows.filter((row) => !holds(boxOf(one("#queue")), boxOf(row))).length;
    const said = Number(one("#queue-more").textContent.match(/\d+/) ?? 0);
    if (hidden !== said) fault(`the queue hides ${hidden} rows, and says ${said}`);
    // Leaving a note out would be an easy way to keep it from overlapping.
    for (const { cells } of rows) {
      const notes = one(`[data-notes="${cells[0].textContent}"]`);
      if (!notes?.textContent.includes(cells[1].textContent) && !notes?.querySelector(".tag-count"))
        fault(`${cells[0].textContent} lacks its label ${cells[1].textContent}`);
    }
    if (one(".ring") && !one(".point-name")) fault("the ringed prediction has no name");
  }

  function check() {
    seen.states += 1;
    checkPage();
    for (const root of all(".canvas > svg")) if (root.closest(panes)) checkDiagram(root);
    if (one("#queue")) checkStepper();
  }

  await document.fonts.ready;
  await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
  const slider = one("#slider input");
  const slideTo = (value) => {
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
  };
  if (!isStepped) check();
  else if (one("#step-forward")) {
    if (isQuiz !== (one("#predict").ariaChecked === "true")) one("#predict").click();
    slideTo(0);
    for (check(); slider.value !== slider.max; check()) {
      const guesses = all("#guesses button");
      seen.questions += Math.sign(guesses.length);
      (guesses[seen.questions % guesses.length] ?? one("#step-forward")).click();
    }
  } else {
    const [most, step] = [Number(slider.max), Number(slider.step) || 1];
    const count = Math.min(Math.round(most / step), 8);
    for (let i = 0; i <= count; i++) {
      slideTo((most * i) / count);
      check();
    }
  }
  return { faults, ...seen };
};
