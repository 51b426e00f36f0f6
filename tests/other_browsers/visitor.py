"""Drives a page through Selenium, as a person would."""

from urllib.parse import urljoin

from selenium.webdriver import ActionChains
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.browsing import KINDS

_AT_REST = ":is(.planner:not(#planner), .saved #planner, #learn, #study)[aria-busy=false]"


class Visitor:
    def __init__(self, driver):
        self.driver, self.run = driver, driver.execute_script

    def open(self, url):
        self.driver.get(url)
        self.settle()

    def open_on_phone(self, url):
        """Opens a page in a frame of an iPhone's size, since neither window can be so narrow."""
        self.driver.get(urljoin(url, "/phone"))
        self.run("document.querySelector('iframe').src = arguments[0]", url)
        self.wait_until(lambda: self.run("return frames[0].location.href") == url)
        self.driver.switch_to.frame(0)
        self.settle()

    def reload(self):
        self.driver.refresh()
        self.settle()

    def wait_until(self, is_so):
        return WebDriverWait(self.driver, 60, poll_frequency=0.05).until(lambda _: is_so())

    def settle(self):
        self.find(_AT_REST)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        """Waits for an element."""
        return self.wait_until(lambda: self.all(selector))[0]

    def text(self, selector):
        return self.find(selector).get_property("innerText").strip()

    def click(self, selector):
        self.find(selector).click()

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def at(self, selector, across=0.5, down=0.5):
        """The pixel at some shares of an element's width and height."""
        box = self.run("return arguments[0].getBoundingClientRect().toJSON()", self.find(selector))
        return round(box["x"] + across * box["width"]), round(box["y"] + down * box["height"])

    def drag(self, start, end):
        actions = ActionBuilder(self.driver, duration=20)
        pointer = actions.pointer_action.move_to_location(*start).pointer_down()
        for share in (0.25, 0.5, 0.75, 1):
            pointer.move_to_location(
                *(a + share * (b - a) for a, b in zip(start, end, strict=True))
            )
        pointer.pointer_up()
        actions.perform()

    def routes(self):
        """(T, U) in seconds for each kind of route, once the page is at rest."""
        self.settle()
        cards = {kind: self.find(f"#route-{kind}") for kind in KINDS}
        return {
            kind: tuple(
                float(card.get_dom_attribute(f"data-{name}")) for name in ("total", "unpreferred")
            )
            for kind, card in cards.items()
        }

    def plotted_points(self):
        """How many points of the front the plot has, once it has any."""
        return self.wait_until(
            lambda: self.run("return document.querySelector('.js-plotly-plot')?.data?.[0].x.length")
        )

    def pixels_drawn(self, layer):
        return self.run(
            """let count = 0;
            for (const tile of document.querySelectorAll(`${arguments[0]} canvas`)) {
                const { data } = tile.getContext("2d").getImageData(0, 0, tile.width, tile.height);
                for (let i = 3; i < data.length; i += 4) if (data[i]) count++;
            }
            return count;""",
            layer,
        )

    def saved(self, name):
        """The text of a file from "Save or share", taken just before the browser would store it."""
        self.settle()
        self.run(
            """window.saved = undefined;
            const usual = [URL.createObjectURL, HTMLAnchorElement.prototype.click];
            URL.createObjectURL = (file) => file.text().then((text) => { window.saved = text; });
            HTMLAnchorElement.prototype.click = () => {
                [URL.createObjectURL, HTMLAnchorElement.prototype.click] = usual;
            };"""
        )
        self.click("#open-share")
        self.click(f"#save-{name}")
        text = self.wait_until(lambda: self.run("return window.saved"))
        self.click("#close-share")
        return text

    def errors(self):
        """Those that probe.js has noted since they were last asked for."""
        return self.run("const noted = window.name; window.name = ''; return noted").splitlines()
