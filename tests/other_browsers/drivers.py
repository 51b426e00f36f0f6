"""Starts Firefox and WebKit under Selenium, so that they talk to loopback only."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from selenium import webdriver

# Selenium is given each program's path, so it has nothing to look for. These make sure of it.
os.environ.update(SE_OFFLINE="true", SE_AVOID_STATS="true")

_OFF = """
    app.normandy.enabled app.shield.optoutstudies.enabled app.update.auto
    browser.newtabpage.enabled browser.region.update.enabled browser.search.update
    browser.safebrowsing.blockedURIs.enabled browser.safebrowsing.downloads.enabled
    browser.safebrowsing.malware.enabled browser.safebrowsing.phishing.enabled
    browser.topsites.contile.enabled datareporting.healthreport.uploadEnabled
    datareporting.policy.dataSubmissionEnabled datareporting.usage.uploadEnabled
    dom.push.connection.enabled extensions.blocklist.enabled extensions.getAddons.cache.enabled
    extensions.systemAddon.update.enabled extensions.update.enabled media.gmp-manager.updateEnabled
    network.captive-portal-service.enabled network.connectivity-service.enabled
    network.http.http3.enable network.prefetch-next network.proxy.allow_bypass
    network.proxy.failover_direct toolkit.telemetry.enabled toolkit.telemetry.unified
"""
_PREFERENCES = dict.fromkeys(_OFF.split(), False) | {
    "app.update.disabledForTesting": True,
    "browser.region.network.url": "",
    "network.dns.disabled": True,
    "network.trr.mode": 5,  # no DNS over HTTPS
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "ui.prefersReducedMotion": 1,  # A moving busy bar costs frames.
}


def _program(*names):
    folders = os.pathsep.join([os.environ["PATH"], f"{sys.prefix}/geckodriver/bin"])
    found = next(filter(None, (shutil.which(name, path=folders) for name in names)), None)
    assert found, f"There is no {names[0]}. `make test-browsers` installs it."
    return found


@contextmanager
def firefox(proxy, home):
    """`proxy` gets every request that is not for loopback, and `home` all that is stored."""
    options = webdriver.FirefoxOptions()
    options.binary_location = _program("firefox-esr", "firefox")
    for argument in ("-headless", "--width=1366", "--height=850"):
        options.add_argument(argument)
    address = urlsplit(proxy)
    preferences = _PREFERENCES | {"network.proxy.type": 1}
    for scheme in ("http", "ssl"):
        preferences[f"network.proxy.{scheme}"] = address.hostname
        preferences[f"network.proxy.{scheme}_port"] = address.port
    for name, value in preferences.items():
        options.set_preference(name, value)
    settings = {
        "HOME": str(home),
        "MOZ_CRASHREPORTER_DISABLE": "1",
        "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1",  # or a release ignores services.settings.server
    }
    service = webdriver.FirefoxService(_program("geckodriver"), env=os.environ | settings)
    with webdriver.Firefox(options, service) as driver:
        yield driver


@contextmanager
def webkit(proxy, home):
    """The same for WebKitGTK, which has Safari's engine."""
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr").glob("lib/*/webkit2gtk-4.*/MiniBrowser")))
    for argument in ("--automation", f"--proxy={proxy}", "--ignore-host=127.0.0.1"):
        options.add_argument(argument)
    with _virtual_screen() as display:
        settings = {
            "HOME": str(home),
            "DISPLAY": display,
            "GDK_BACKEND": "x11",
            "NO_AT_BRIDGE": "1",
            "WEBKIT_DISABLE_COMPOSITING_MODE": "1",  # An emulated GPU is slow.
        }
        service = webdriver.WebKitGTKService(_program("WebKitWebDriver"), env=os.environ | settings)
        with webdriver.WebKitGTK(options, service) as driver:
            yield driver


@contextmanager
def _virtual_screen():
    """Gives the name of an X display, since WebKitGTK cannot run without one."""
    command = [
        _program("Xvfb"),
        "-displayfd",
        "1",
        "-nolisten",
        "tcp",
        "-screen",
        "0",
        "1366x850x24",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        try:
            yield f":{screen.stdout.readline().strip()}"
        finally:
            screen.terminate()
