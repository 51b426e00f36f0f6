// @ts-check
// Makes what a page or a planner works with: its words, its notices, its server and Plotly.

import { isPreparing, Outage, Server } from "./calls.js";
import { Notices } from "./planner/notices.js";
import { Words } from "./words.js";

/**
 * @typedef {object} PageData As components/assets.py gives it.
 * @property {string} base
 * @property {string} plotly
 * @property {Record<string, string>} messages
 * @property {string} [language]
 *
 * @typedef {object} Services
 * @property {Words} words
 * @property {Notices} notices
 * @property {Server} server
 * @property {() => Promise<any>} loadPlotly
 */

/** @type {Promise<any> | undefined} */
let plotly; // which all the planners of a page share

/**
 * Returns the services, and fills in the texts of the elements under `root`.
 * @param {HTMLElement} root It holds the element for notices, whose role is "alert".
 * @param {PageData} data
 * @returns {Services}
 */
export function servicesFor(root, data) {
  const words = new Words(data.messages, { language: data.language });
  words.fill(root);
  const notices = new Notices(/** @type {HTMLElement} */ (root.querySelector("[role=alert]")));
  const server = new Server(data.base, (trouble) => {
    const isCalm = isPreparing(trouble);
    notices.show("preparing", isCalm && words.say(trouble));
    notices.show("connection", trouble && !isCalm && words.say(`notice.${trouble}`));
  });
  function loadPlotly() {
    plotly ??= server.persist(async () => window.Plotly ?? loadScript(data.plotly));
    return plotly;
  }
  return { words, notices, server, loadPlotly };
}

/** @param {string} src */
function loadScript(src) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      script.remove();
      reject(new Outage("lost"));
    };
    document.head.append(script);
  });
}
