"""Drives the explore page in Chromium, as a person would."""

import shutil
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

from routing.plans.request import Request

_FAILED_REQUEST = "Failed to load resource"
LAPTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
SMALL_PHONE = PHONE | {"viewport": {"width": 360, "height": 640}}
PLAIN_HOST = "lecture.test"  # loopback, under a name that makes no secure context
AXE = Path(__file__).parents[1] / "node_modules/axe-core/axe.min.js"
KINDS = ("shortest", "mpnsp", "mpup")

# No emulated GPU, and no processes for an address bar that nobody sees: a third less work.
_FRUGAL = [
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess",
]
_LOOPBACK_ONLY = [
    f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
]


@contextmanager
def chromium():
    names = "chromium-headless-shell", "chromium", "chromium-browser"
    path = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_LOOPBACK_ONLY + _FRUGAL)
        yield browser
        browser.close()


def routes_for(city, request):
    """What the engine finds for a request, in the form of `Explorer.routes`."""
    plan = city.plan(Request.model_validate(request))
    return {kind: (getattr(plan, kind).total, getattr(plan, kind).unpreferred) for kind in KINDS}


def violations(page):
    """The elements that break each of axe-core's rules seriously or critically."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8"))  # the page's policy forbids a script tag
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then((all) => all.violations)")
    return {
        rule["id"]: [node["html"] for node in rule["nodes"]]
        for rule in found
        if rule["impact"] in ("serious", "critical")
    }


class Explorer:
    """Places on the map are given as shares of its width and height."""

    def __init__(self, browser, url, device=LAPTOP, *, context=None):
        self.page = page = (context or browser.new_context(**device)).new_page()
        self.begin_visit(url)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self._log)
        self._unanswered = set()
        page.on("request", self._note_request)
        for event in "requestfinished", "requestfailed":
            page.on(event, lambda request: self._unanswered.discard(request))
        self.open(url)

    def begin_visit(self, url):
        self.url, self.errors, self.requests, self._allowed_causes = url, [], [], []

    def allow_failed_requests(self, cause=""):
        """Also those still to come: the browser may log one after the test's last line."""
        self._allowed_causes.append(cause)
        self.errors = [each for each in self.errors if not self._is_allowed(each)]

    def _is_allowed(self, error):
        return error.startswith(_FAILED_REQUEST) and any(c in error for c in self._allowed_causes)

    def _log(self, note):
        if note.type == "error" and not self._is_allowed(note.text):
            self.errors.append(note.text)

    def _note_request(self, request):
        if request.is_navigation_request():  # the last page's requests may end without an event
            self._unanswered.clear()
        self.requests.append(request.url)
        self._unanswered.add(request)

    def wait_for_requests(self):
        """Until all are answered and none follows.

        Playwright's "networkidle" comes once after a load, so after an action it waits for nothing.
        """
        deadline = time.monotonic() + 60
        while True:
            was_idle, count = not self._unanswered, len(self.requests)
            self.page.wait_for_timeout(400 if was_idle else 50)
            if was_idle and len(self.requests) == count:
                return
            assert time.monotonic() < deadline, [each.url for each in self._unanswered]

    def second_tab(self, url=None):
        return Explorer(None, url or self.url, context=self.page.context)

    def open(self, url):
        self.has_left_map_page = False
        self.page.goto(url)
        if self.page.locator("#react-entry-point").count():  # a report is at rest once it is loaded
            self.settle()

    def leave_map_page(self):
        """Takes the map page out of its document, if it is there, and returns whether it was.

        The scripts stay loaded, which is two thirds of the work of opening the page.
        """
        self.has_left_map_page = self.page.evaluate(
            """async () => {
                const page = document.getElementById("explore");
                if (!page?.hasAttribute("aria-busy")) return false;
                dash_clientside.set_props("shown-page", { children: null });
                while (page.isConnected) await new Promise(requestAnimationFrame);
                await new Promise((resolve) => setTimeout(resolve));
                return true;
            }"""
        )
        return self.has_left_map_page

    def return_to_map_page(self, url):
        """Has Dash lay the page out anew after `leave_map_page`, and the page start afresh."""
        self.page.evaluate(
            """(url) => {
                history.replaceState(null, "", url);
                const { href, pathname, search, hash } = location;
                dash_clientside.set_props("address", { href, pathname, search, hash });
            }""",
            url,
        )
        self.has_left_map_page = False
        self.settle()

    def restart(self):
        """Starts the map page again from what the browser has stored, faster than a reload."""
        assert self.leave_map_page()
        self.return_to_map_page(self.page.url)

    def settle(self):
        # This looks in each frame. Waiting for a selector would soon look only twice a second.
        at_rest = ":is(.planner:not(#planner), #learn, #study)[aria-busy=false]"
        self.page.wait_for_function("(wanted) => document.querySelector(wanted)", arg=at_rest)

    def outside_requests(self):
        hosts = {url: urlsplit(url).hostname for url in self.requests}
        return [url for url, host in hosts.items() if host not in ("127.0.0.1", PLAIN_HOST, None)]

    def routes(self):
        """(T, U) in seconds for each kind of route, once the page is at rest."""
        self.settle()
        costs = self.page.evaluate(
            """(kinds) => kinds.map((kind) => {
                const { total, unpreferred } = document.getElementById(`route-${kind}`).dataset;
                return [total, unpreferred];
            })""",
            list(KINDS),
        )
        return {kind: tuple(map(float, own)) for kind, own in zip(KINDS, costs, strict=True)}

    def plotted_front(self):
        """Waits until the plot ends where the cards do, and gives its points in seconds."""
        routes = self.routes()
        self.page.eval_on_selector("#pareto", "(plot) => plot.classList.add('wanted')")
        return self.page.wait_for_function(
            """([first, last]) => {
                const plot = document.querySelector("#pareto .js-plotly-plot");
                const unit = plot?.layout?.xaxis?.title?.text?.endsWith("(min)") ? 60 : 1;
                const seconds = (value) => Math.round(value * unit * 1000) / 1000;
                const line = plot?.data?.[0];
                const points = line?.x.map((x, i) => [seconds(x), seconds(line.y[i])]);
                return `${points?.[0]} ${points?.at(-1)}` === `${first} ${last}` && points;
            }""",
            arg=[routes["shortest"], routes["mpup"]],
        ).json_value()

    def shown_plan(self):
        """The plan file that the page would save now."""
        return self.page.evaluate(
            """() => new Promise((resolve) => {
                const usual = [URL.createObjectURL, HTMLAnchorElement.prototype.click];
                URL.createObjectURL = (file) => resolve(file.text());
                HTMLAnchorElement.prototype.click = () => {
                    [URL.createObjectURL, HTMLAnchorElement.prototype.click] = usual;
                };
                document.getElementById("save-plan").click();
            }).then(JSON.parse)"""
        )

    def stored_request(self):
        """The plan in the browser's storage, once something was changed."""
        return self.stored_plans()[0]

    def stored_plans(self):
        return self.stored("plans")

    def stored(self, store):
        return self.page.evaluate(
            """(store) => new Promise((resolve) => {
                indexedDB.open("wellworn").onsuccess = ({target}) => {
                    const all = target.result.transaction(store).objectStore(store).getAll();
                    all.onsuccess = () => resolve(JSON.stringify(all.result));
                };
            }).then(JSON.parse)""",
            store,
        )

    def open_stored(self, city, entry, store="plans"):
        self.store(city, entry, store)
        self.restart()

    def store(self, city, entry, store="plans"):
        self.page.evaluate(
            """([city, entry, store]) => new Promise((resolve) => {
                indexedDB.open("wellworn").onsuccess = ({target}) => {
                    const writing = target.result.transaction(store, "readwrite");
                    writing.objectStore(store).put(entry, city);
                    writing.oncomplete = () => resolve();
                };
            })""",
            [city, entry, store],
        )

    def drop(self, *paths):
        """As from a file manager, onto the map."""
        x, y = self.at(0.6, 0.5)
        data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
        session = self.page.context.new_cdp_session(self.page)
        for kind in ("dragEnter", "dragOver", "drop"):
            session.send("Input.dispatchDragEvent", {"type": kind, "x": x, "y": y, "data": data})

    def download(self, name):
        """The path of a file from "Save or share"."""
        self.settle()
        self.page.click("#open-share")
        with self.page.expect_download() as download:
            self.page.click(f"#save-{name}")
        self.page.click("#close-share")
        return Path(download.value.path())

    def take(self, tool):
        """Chooses one of the tools that unfold once the brush is taken."""
        self.page.click("#tool-brush")
        self.page.click(f"#tool-{tool}")

    def show_example(self):
        self.page.click("#about")
        self.page.click("#show-example")

    def type_end(self, label, text):
        """Takes the first place that From, To or a stop's field finds."""
        self.page.get_by_role("combobox", name=label, exact=True).click()
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")

    def link(self):
        self.page.click("#open-share")
        self.page.wait_for_selector("#copy-link:enabled")
        link = self.page.input_value("#link-field input")
        self.page.click("#close-share")
        return link

    def pixels_drawn(self, layer, alpha=0):
        """Counts the pixels of a layer's tiles whose alpha, from 0 to 255, is over `alpha`."""
        return self.page.locator(f"{layer} canvas").evaluate_all(
            """(tiles, alpha) => tiles.reduce((count, tile) => {
                const { data } = tile.getContext("2d").getImageData(0, 0, tile.width, tile.height);
                for (let i = 3; i < data.length; i += 4) if (data[i] > alpha) count++;
                return count;
            }, 0)""",
            alpha,
        )

    def at(self, across, down):
        box = self.page.locator("#map").bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def drag(self, start, end, button="left"):
        self.page.mouse.move(*start)
        self.page.mouse.down(button=button)
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up(button=button)

    def touch(self, *fingers):
        """Each finger is a (start, end) in pixels."""
        session = self.page.context.new_cdp_session(self.page)
        for step in range(9):
            points = [
                {"id": i, "x": x + (u - x) * step / 8, "y": y + (v - y) * step / 8}
                for i, ((x, y), (u, v)) in enumerate(fingers)
            ]
            kind = "touchMove" if step else "touchStart"
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def tab_to(self, selector):
        for _ in range(80):
            self.page.keyboard.press("Tab")
            if self.page.evaluate("(wanted) => document.activeElement.matches(wanted)", selector):
                return
        raise AssertionError(f"Tab does not reach {selector}")

    def centre_of(self, selector):
        box = self.page.locator(selector).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
