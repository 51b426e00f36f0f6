// Shows the screen that the server says is next, and hands each answer to the post.

import { byId, element, setText } from "../dom.js";
import { modalDialog } from "../planner/dialog.js";
import { notify } from "../planner/notices.js";
import { fieldsFor } from "./forms.js";
import { MapTask } from "./map-task.js";
import { Post, patiently } from "./post.js";

const TITLES = {
  consent: "Before you begin",
  city: "Which city do you know?",
  paint: "Paint the areas you know",
  choose: "Which route would you take?",
  detour: "Set the detour you would accept",
  explore: "Try it out",
};
const REPAINT =
  "<p>This browser has too little of your painting. Please paint the areas you know.</p>";
const TEXTS = {
  paint: "<p>Paint over the streets where you find your way without a map.</p>",
  choose: "<p>Point at a route, or tap it, to see it on the map.</p>",
  detour: "<p>Move the slider to the most extra time that you would accept for this trip.</p>",
};
const NEVER_BEGAN = ["declined", "full"];

export async function start(page, dash) {
  const post = new Post(page.name);
  const root = byId("study");
  let task;
  let shownAt;

  /** Shows the state that some work gives. Until then the page takes no second answer. */
  async function follow(work) {
    root.ariaBusy = true;
    notify("refusal", false);
    try {
      await show(await work());
    } catch (error) {
      notify("refusal", error.message);
      if (!root.dataset.screen) frame("ending", "The study cannot be opened", "");
    }
    root.ariaBusy = false;
  }

  function frame(type, title, html, buttons = [], count = "") {
    root.dataset.screen = type;
    setText(
      byId("task-count"),
      [post.preview && "Preview: nothing is stored", count].filter(Boolean).join(" · "),
    );
    setText(byId("task-title"), title);
    byId("task-text").innerHTML = html; // the server's rendering of Markdown, in which HTML is off
    byId("task-form").replaceChildren();
    byId("task-buttons").replaceChildren(...buttons);
    document.querySelector(".panel").scrollTo(0, 0);
    byId(title ? "task-title" : "task-text").focus({ preventScroll: true });
    notify("problem", false);
  }

  const button = (words, work, look = "strong") =>
    element(
      "button",
      { className: `button ${look}`, onclick: () => root.ariaBusy === "true" || work() },
      words,
    );

  function submit({ position, digest }, answer) {
    follow(() =>
      post.answer({ position, digest, shown_ms: shownAt, answered_ms: Date.now(), ...answer }),
    );
  }

  async function show({ title, screen, ending }) {
    setText(byId("study-title"), title);
    document.title = title;
    const hasBegun = screen
      ? screen.position > 0
      : ![...NEVER_BEGAN, "withdrew"].includes(ending.name);
    byId("open-withdraw").hidden = !hasBegun;
    byId("study-progress").hidden = !screen;
    if (ending) return showEnding(ending);
    if (post.preview) Object.assign(post.preview, { step: undefined, position: screen.position });
    post.position = screen.position;
    byId("study-progress").value = screen.position / screen.of;
    await (screen.city ? showMap(screen) : showForm(screen));
    shownAt = Date.now();
    post.note("shown", innerWidth);
  }

  function showEnding({ name, html, code, url }) {
    post.hasEnded = true;
    if (NEVER_BEGAN.includes(name)) post.dropToken();
    else post.keep({ painting: undefined, events: [] });
    const onward = url
      ? [
          element(
            "a",
            { className: "button strong", href: url, rel: "noreferrer" },
            "Return to the platform",
          ),
        ]
      : [];
    frame("ending", "", html, onward);
    byId("task-form").append(
      element("p", {}, "Your code is ", element("strong", { id: "study-code" }, code)),
    );
  }

  function showForm(screen) {
    const form = element("form", { onsubmit: (event) => event.preventDefault() });
    const read = fieldsFor(screen, form);
    const words =
      screen.type === "consent"
        ? "I agree"
        : screen.position + 1 === screen.of
          ? "Finish"
          : "Continue";
    const onward = button(words, () => {
      if (post.preview && screen.type === "city") post.preview.city = read();
      if (form.reportValidity()) submit(screen, { value: read() });
    });
    const refusing =
      screen.type === "consent"
        ? [button("I do not agree", () => submit(screen, { value: false }), "chip")]
        : [];
    frame("form", screen.title || TITLES[screen.type] || "", screen.html, [onward, ...refusing]);
    byId("task-form").append(form);
  }

  async function showMap(screen) {
    const isTrial = ["choose", "detour"].includes(screen.type);
    const trial = isTrial ? await post.send("trial") : undefined;
    if (trial && trial.position !== screen.position) return show(await post.deliver());
    if (trial?.repaint) return repaint(screen);
    const onward = button(screen.position + 1 === screen.of ? "Finish" : "Continue", () => {
      const answer = task.answer();
      if (task.isUntouched) {
        task.isUntouched = false;
        notify("refusal", "Move the slider, or press again to accept it as it is.");
      } else if (answer) submit(screen, answer);
      else notify("refusal", "Choose one of the routes.");
    });
    const [number, of] = screen.trial;
    const count = [screen.practice && "Practice", of > 1 && `${number} of ${of}`]
      .filter(Boolean)
      .join(" ");
    await frameMap(
      screen,
      screen.title || TITLES[screen.type],
      screen.html || TEXTS[screen.type] || "",
      onward,
      count,
      trial,
    );
  }

  /** For somebody who goes on in another browser, and for a preview that begins at a trial. */
  function repaint(screen) {
    const onward = button("Continue", () => {
      task.answer();
      follow(() => post.deliver());
    });
    return frameMap(
      { ...screen, type: "paint" },
      TITLES.paint,
      post.preview ? TEXTS.paint : REPAINT,
      onward,
    );
  }

  async function frameMap(screen, title, html, onward, count = "", trial = undefined) {
    const city = task?.city ?? (await patiently(`city?name=${encodeURIComponent(screen.city)}`));
    const map = await dash.mapNamed("map");
    root.dataset.hidden = screen.hidden.join(" ");
    frame(screen.type, title, html, [onward], count);
    map.invalidateSize({ animate: false });
    task ??= new MapTask(map, city, page, post);
    task.show(screen, trial);
  }

  const dialog = modalDialog("withdraw", () => {});
  byId("withdraw").addEventListener("click", () => {
    dialog.close();
    follow(() => post.send("withdrawal"));
  });
  document.addEventListener("visibilitychange", () =>
    post.note(document.hidden ? "hidden" : "visible"),
  );
  addEventListener("hashchange", () => location.reload());
  if (post.parameters.assignmentId === "ASSIGNMENT_ID_NOT_AVAILABLE") {
    frame("ending", "Please accept this task first", "<p>Then open the link again.</p>");
    root.ariaBusy = false;
  } else {
    // An answer that waited through a reload may be refused, and then its screen comes again.
    follow(() => post.deliver().catch(() => post.deliver()));
  }
}
