"""Use the built zip under Wine as she would, with Chromium on Linux as her browser."""

import shutil
import subprocess
import time
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from bundle.build import TOP_FOLDER
from bundle.programs import BundleError, say
from bundle.wine import Wine
from tests.browser import User, chromium

_AWKWARD_FOLDER = "Équipe santé (2026)!"
_PIN = "Réunion à Thiès"
_PATIENCE_S = 1800


class Laptop:
    """A Windows on which CareReach has never run, with the zip unpacked."""

    def __init__(self, wine: Wine, logs: Path) -> None:
        self.wine, self.logs = wine, logs
        self.documents = wine.drive / _AWKWARD_FOLDER
        self.program = self.documents / TOP_FOLDER
        self._opened = wine.drive / "opened.txt"

    def unzip(self, archive: Path) -> None:
        for folder in (self.documents, self.logs, *self.wine.drive.glob("users/*/AppData/Local/carereach")):
            shutil.rmtree(folder, ignore_errors=True)
        self.logs.mkdir()
        with zipfile.ZipFile(archive) as zipped:
            zipped.extractall(self.documents)

    def start(self, log: str, *command: str, folder: Path | None = None) -> subprocess.Popen[bytes]:
        """The browser is a command that notes the address. Other software has left settings that would break ours."""
        browser = f"cmd /c echo %s >>{self.wine.windows_path(self._opened)}".replace("\\", "\\\\")
        if command[0] == "cmd":
            settings = dict.fromkeys(("PYTHONHOME", "PROJ_LIB", "GDAL_DATA"), "C:\\windows")
        else:  # Python itself, with what CareReach.cmd has compiled
            (cache,) = map(self.wine.windows_path, self.wine.drive.glob("users/*/AppData/Local/carereach/Cache"))
            settings = {"NUMBA_CACHE_DIR": cache, "PYTHONPYCACHEPREFIX": f"{cache}\\python"}
        (path := self.logs / f"{log}.txt").touch()
        return self.wine.start(*command, folder=folder or self.program, log=path, BROWSER=browser, **settings)

    def finish(self, log: str, *command: str, folder: Path | None = None, fails: bool = False) -> str:
        """Run a command to its end, and return what it printed."""
        try:
            code = self.start(log, *command, folder=folder).wait(_PATIENCE_S)
        except subprocess.TimeoutExpired:
            raise BundleError(f"{' '.join(command)} did not end.\n{self._printed(log)}") from None
        _require(bool(code) == fails, f"{' '.join(command)} ended with code {code}.\n{self._printed(log)}")
        return self._printed(log)

    def double_click(self, log: str) -> tuple[subprocess.Popen[bytes], str]:
        """The window's process, and the address that it opened in the browser."""
        self._opened.write_bytes(b"")
        window, deadline = self.start(log, "cmd", "/c", "CareReach.cmd"), time.monotonic() + _PATIENCE_S
        while True:
            waiting = window.poll() is None and time.monotonic() < deadline
            if addresses := self._opened.read_text(encoding="ascii").split():
                return window, addresses[0]
            _require(waiting, f"A double click opened no browser.\n{self._printed(log)}")
            time.sleep(0.5)

    def _printed(self, log: str) -> str:
        return (self.logs / f"{log}.txt").read_text(encoding="utf-8", errors="replace")


def check(archive: Path) -> None:
    _require(archive.is_file(), f"There is no {archive}. Build it first, with: python start.py bundle")
    wine = Wine(archive.parent / "wine")
    laptop = Laptop(wine, archive.parent / "test")
    try:
        say("Setting Wine up, and unzipping…")
        wine.set_up()
        laptop.unzip(archive)
        check_failures(laptop)
        check_dashboard(laptop)
        check_commands(laptop)
    finally:
        wine.switch_off()
    say(f"{archive.name} passed under Wine. What it printed, and pictures of the page, are in {laptop.logs}.")


def check_failures(laptop: Laptop) -> None:
    say("Starting from inside the zip, and with a damaged file…")
    shutil.copy(laptop.program / "CareReach.cmd", laptop.documents)
    printed = laptop.finish("not-unzipped", "cmd", "/c", "CareReach.cmd", folder=laptop.documents, fails=True)
    _require("Extract All" in printed, f"A start from inside the zip is not explained.\n{printed}")
    module = laptop.program / "python/Lib/site-packages/dashboard/cli.py"
    aside = module.rename(module.with_suffix(".aside"))
    try:
        printed = laptop.finish("damaged", "cmd", "/c", "CareReach.cmd", fails=True)
    finally:
        aside.rename(module)
    _require("ImportError" in printed and "unzip CareReach again" in printed, f"A fault is not explained.\n{printed}")


def check_dashboard(laptop: Laptop) -> None:
    say("A double click, which first compiles the planners…")
    files = set(laptop.program.rglob("*"))
    first, address = laptop.double_click("first-click")
    say("A second click…")
    second, same = laptop.double_click("second-click")
    _require(same == address and second.wait(_PATIENCE_S) == 0, "A second click did not open the running CareReach.")
    with chromium() as browser:
        say("A slider, a pin and a saved project…")
        user = User.at(browser, address)
        usual = user.planned()
        user.press("Pin")
        user.page.get_by_label("Name for this plan").fill(_PIN)
        user.press("Pin this plan")
        user.slide("People per worker", -2)
        expect(user.page.locator(".headline")).not_to_have_text(usual)
        expect(user.page.get_by_text(f"against “{_PIN}”").first).to_be_visible()
        user.planned()
        _require(user.painted() > 0, "The map is blank.")
        user.page.screenshot(path=laptop.logs / "moved.png")
        moved = user.slider("People per worker").evaluate("slider => slider.value ?? slider.ariaValueNow")
        user.press("Save or open a project")
        with user.page.expect_download() as download:
            user.press("Save project")
        download.value.save_as(project := laptop.logs / "meeting.carereach")
        _require(not user.outside + user.errors, f"The page failed, or used the internet: {user.outside + user.errors}")
        user.page.context.close()

        say("A power cut, a new start, and the project opened with no other work left…")
        laptop.wine.switch_off()
        first.wait()
        for work in laptop.wine.drive.glob("users/*/AppData/Local/carereach/*/"):
            if work.name != "Cache":
                shutil.rmtree(work)
        user = User.at(browser, laptop.double_click("after-power-cut")[1])
        user.planned()
        user.press("Save or open a project")
        user.page.locator("input[type=file]").set_input_files(project)
        expect(user.page.get_by_text(f"against “{_PIN}”").first).to_be_visible()
        user.planned()
        user.page.screenshot(path=laptop.logs / "reopened.png")
        reopened = user.slider("People per worker").evaluate("slider => slider.value ?? slider.ariaValueNow")
        _require(bool(moved) and reopened == moved, f"The slider was saved at {moved}, and opened at {reopened}.")
    laptop.wine.switch_off()
    _require(set(laptop.program.rglob("*")) == files, "CareReach wrote into its own folder, which may be read-only.")


def check_commands(laptop: Laptop) -> None:
    say("Each planner, and each kind of export…")
    laptop.finish("example", "cmd", "/c", "CareReach.cmd", "example", "..\\example")
    example = laptop.documents / "example"
    shutil.copy(Path(__file__).with_name("inside.py"), example)
    python = laptop.wine.windows_path(laptop.program / "python" / "python.exe")
    # Without the launcher's UTF-8 mode, so that this also shows that the product does not depend on it.
    say(laptop.finish("commands", python, "inside.py", folder=example).splitlines()[-1])


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise BundleError(fault)
