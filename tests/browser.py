"""Start the dashboard, and drive it in Chromium as a user would, with no internet."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from playwright.sync_api import Page, expect, sync_playwright

PATIENCE_MS = 180_000  # a first search compiles, and the machine may be slow
expect.set_options(timeout=PATIENCE_MS)


@dataclass
class Server:
    url: str
    process: subprocess.Popen


@contextmanager
def dashboard(home, *arguments, port=None, command=(sys.executable, "-m", "dashboard")):
    """A server whose pins and caches are in the folder `home`."""
    if port is None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
    os.makedirs(home, exist_ok=True)  # noqa: PTH103
    call = [*command, *map(str, arguments), "--port", str(port), "--no-browser"]
    process = subprocess.Popen(
        call, cwd=home, env=os.environ | {"CAREREACH_HOME": str(home)}, stdout=subprocess.DEVNULL
    )
    url, direct = f"http://127.0.0.1:{port}", urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        for _ in range(PATIENCE_MS // 100):
            assert process.poll() is None, "the server stopped"
            with suppress(OSError), direct.open(f"{url}/_stcore/health", timeout=5):
                break
            time.sleep(0.1)
        yield Server(url, process)
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@contextmanager
def chromium():
    """The browser named by CHROMIUM, or one on the path, or else Playwright's own."""
    quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
    offline = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed_chromium(), args=quiet + offline)
        yield browser
        browser.close()


def installed_chromium():
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    return os.environ.get("CHROMIUM") or next(filter(None, found), None)


@dataclass
class User:
    """`outside` collects the requests that would have left the computer, and `errors` the page's script errors."""

    page: Page
    outside: list = field(default_factory=list)
    errors: list = field(default_factory=list)

    @classmethod
    def at(cls, browser, url):
        user = cls(browser.new_context(viewport={"width": 1366, "height": 768}).new_page())

        def note(request):
            if not request.url.startswith(("http://127.0.0.1", "file:", "blob:", "data:")):
                user.outside.append(request.url)

        user.page.on("request", note)
        user.page.on("pageerror", lambda error: user.errors.append(str(error)))
        user.page.set_default_timeout(PATIENCE_MS)
        user.page.goto(url)
        return user

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).click()
        expect(self.page.locator('[data-testid="stTopNavLink"][aria-current="page"]')).to_contain_text(title)
        self.idle()

    def idle(self):
        """Wait until the page is drawn. A planner's page then goes on running, for as long as it waits for news."""
        self.page.wait_for_timeout(400)
        stale = '[data-stale="true"] > :not([data-testid="stEmpty"])'  # an empty slot is stale in every run
        watching = f":has(.st-key-bottom .say-small):not(:has({stale}))"
        app = f'[data-testid="stApp"]:is([data-test-script-state="notRunning"], {watching})'
        self.page.wait_for_function("app => document.querySelector(app)", arg=app, polling=100)

    def planned(self):
        """Wait for a plan that is up to date, and return its headline."""
        self.idle()
        expect(self.page.locator("div:not(.old) > .figures .figure-value").first).to_be_visible()
        expect(self.map().locator('.leaflet-container[data-old="false"]')).to_be_visible()
        return self.page.locator(".headline").inner_text()

    def map(self, number=0):
        return self.page.frame_locator("iframe").nth(number)

    def on_map(self, script, argument=None, number=0):
        """Run a function of (the map's element, the argument) in the map's frame."""
        return self.map(number).locator(".leaflet-container[data-shown]").evaluate(script, argument)

    def painted(self):
        """The share of the map's canvas that has been drawn on."""
        return self.on_map(
            """box => {
                const canvas = box.querySelector(".leaflet-overlay-pane canvas");
                const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
                return data.filter((value, at) => at % 4 === 3 && value).length / (data.length / 4);
            }"""
        )

    def type(self, label, text):
        box = self.page.locator(f'input[aria-label^="{label}"]')
        box.fill(text)
        box.press("Enter")

    def click_place(self, name):
        at = self.on_map("(_, name) => careReach.pixelOf(careReach.base.names.indexOf(name))", name)
        self.map().locator(".leaflet-container").click(position=at)
        self.idle()

    def slider(self, label):
        return self.page.get_by_test_id("stSlider").filter(has_text=label).get_by_role("slider")

    def slide(self, label, steps):
        for _ in range(abs(steps)):
            self.slider(label).press("ArrowRight" if steps > 0 else "ArrowLeft")

    def press(self, words):
        self.page.get_by_role("button", name=words).locator("visible=true").last.click()
        self.idle()

    def figures(self):
        """The figures above the map, as their text by label."""
        top = self.page.locator(".st-key-top")
        labels, values = (top.locator(f".figure-{part}").all_inner_texts() for part in ("label", "value"))
        return dict(zip(labels, values, strict=True))
