// Shows the screen that the server says is next, and hands each answer to the post.

import { byId, element, setText } from "../dom.js";
import { modalDialog } from "../planner/dialog.js";
import { servicesFor } from "../services.js";
import { fieldsFor } from "./forms.js";
import { MapTask } from "./map-task.js";
import { Post } from "./post.js";

const TITLED = ["consent", "city", "paint", "choose", "detour", "explore"];
const EXPLAINED = ["paint", "choose", "detour"];
const NEVER_BEGAN = ["declined", "full"];

export async function start(page, dash) {
  const root = byId("study");
  const services = servicesFor(root, page, { isStudy: true });
  const { server, notices, words } = services;
  const post = new Post(page.name, services);
  const paragraph = (key) => element("p", {}, words.say(key)).outerHTML;
  const titleOf = ({ title, type }) =>
    title || (TITLED.includes(type) ? words.say(`study.title.${type}`) : "");
  const textOf = ({ html, type }) =>
    html || (EXPLAINED.includes(type) ? paragraph(`study.text.${type}`) : "");
  let task;
  let shownAt;

  /** Shows the state that some work gives. Until then the page takes no second answer. */
  async function follow(work) {
    root.ariaBusy = true;
    notices.clear("refusal");
    try {
      await show(await work());
    } catch (error) {
      notices.show("refusal", words.explain(error));
      if (!root.dataset.screen) frame("ending", words.say("study.closed"), "");
    }
    root.ariaBusy = false;
  }

  function frame(type, title, html, buttons = [], count = "") {
    root.dataset.screen = type;
    setText(
      byId("task-count"),
      [post.preview && words.say("study.preview"), count].filter(Boolean).join(" · "),
    );
    setText(byId("task-title"), title);
    byId("task-text").innerHTML = html; // the server's rendering of Markdown, in which HTML is off
    byId("task-form").replaceChildren();
    byId("task-buttons").replaceChildren(...buttons);
    document.querySelector(".panel").scrollTo(0, 0);
    byId(title ? "task-title" : "task-text").focus({ preventScroll: true });
    notices.clear("problem");
  }

  const button = (key, work, look = "strong") =>
    element(
      "button",
      { className: `button ${look}`, onclick: () => root.ariaBusy === "true" || work() },
      words.say(key),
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
            words.say("study.return"),
          ),
        ]
      : [];
    frame("ending", "", html, onward);
    byId("task-form").append(
      element("p", {}, words.say("study.code"), " ", element("strong", { id: "study-code" }, code)),
    );
  }

  function showForm(screen) {
    const form = element("form", { onsubmit: (event) => event.preventDefault() });
    const read = fieldsFor(screen, form, words);
    const key =
      screen.type === "consent"
        ? "study.agree"
        : screen.position + 1 === screen.of
          ? "study.finish"
          : "study.continue";
    const onward = button(key, () => {
      if (post.preview && screen.type === "city") post.preview.city = read();
      if (form.reportValidity()) submit(screen, { value: read() });
    });
    const refusing =
      screen.type === "consent"
        ? [button("study.decline", () => submit(screen, { value: false }), "chip")]
        : [];
    frame("form", titleOf(screen), screen.html, [onward, ...refusing]);
    byId("task-form").append(form);
  }

  async function showMap(screen) {
    const isTrial = ["choose", "detour"].includes(screen.type);
    const trial = isTrial ? await post.send("trial") : undefined;
    if (trial && trial.position !== screen.position) return show(await post.deliver());
    if (trial?.repaint) return repaint(screen);
    const onward = button(
      screen.position + 1 === screen.of ? "study.finish" : "study.continue",
      () => {
        const answer = task.answer();
        if (task.isUntouched) {
          task.isUntouched = false;
          notices.show("refusal", words.say("study.untouched"));
        } else if (answer) submit(screen, answer);
        else notices.show("refusal", words.say("study.unchosen"));
      },
    );
    const [number, of] = screen.trial;
    const count = [
      screen.practice && words.say("study.practice"),
      of > 1 && words.say("study.count", { number, of }),
    ]
      .filter(Boolean)
      .join(" ");
    await frameMap(screen, titleOf(screen), textOf(screen), onward, count, trial);
  }

  /** For somebody who goes on in another browser, and for a preview that begins at a trial. */
  function repaint(screen) {
    const onward = button("study.continue", () => {
      task.answer();
      follow(() => post.deliver());
    });
    return frameMap(
      { ...screen, type: "paint" },
      titleOf({ type: "paint" }),
      paragraph(post.preview ? "study.text.paint" : "study.text.repaint"),
      onward,
    );
  }

  async function frameMap(screen, title, html, onward, count = "", trial = undefined) {
    const city = task?.city ?? (await server.call(`city?name=${encodeURIComponent(screen.city)}`));
    const map = await dash.mapNamed("map");
    root.dataset.hidden = screen.hidden.join(" ");
    frame(screen.type, title, html, [onward], count);
    map.invalidateSize({ animate: false });
    task ??= new MapTask({ ...page, ...services, map, city }, post);
    task.show(screen, trial);
  }

  const dialog = modalDialog(byId, "withdraw", () => {});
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
