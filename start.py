"""Set CareReach up in .venv and start it.

python start.py [ARGUMENTS]       the dashboard, or any other `carereach` command
python start.py test [ARGUMENTS]  the tests
python start.py lint              ruff and mypy
python start.py benchmarks        every measured figure

The first run of each needs the internet. Later ones do not.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"CareReach needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    word, *rest = sys.argv[1:] or [""]
    if word == "test":
        install("test")
        install_browser()
        return run("pytest", *(rest or ["--numprocesses=2", "--dist=loadfile"]))
    if word == "lint":
        install("lint", "test")
        return run("ruff", "check") or run("ruff", "format", "--check") or run("mypy")
    if word == "benchmarks":
        install("benchmarks")
        install_browser()
        return run("benchmarks", *rest)
    install()
    command = [str(PYTHON), "-P", "-m", "dashboard", *sys.argv[1:]]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that stopping this process stops the server
    return subprocess.call(command)


def install(*extras: str) -> None:
    """Does nothing if these extras have been installed since pyproject.toml last changed."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    marks = [VENV / f"installed-{extra}" for extra in ("core", *extras)]
    if PYTHON.exists() and all(mark.exists() and mark.read_text() == wanted for mark in marks):
        return
    print("Installing CareReach in .venv. This takes a few minutes, once.", flush=True)
    if (not PYTHON.exists() or run("pip", "--version")) and subprocess.call([sys.executable, "-m", "venv", VENV]):
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install the package python3-venv.")
    target = f".[{','.join(extras)}]" if extras else "."
    if run("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target):
        sys.exit("The installation failed. Check the internet connection, and run the same command again.")
    run("compileall", "-q", "carereach", "dashboard", "planning", "geodata")  # as pip does for the libraries
    for mark in marks:
        mark.write_text(wanted)


def install_browser() -> None:
    """The tests drive a Chromium that is on the computer, or else Playwright's own."""
    if os.environ.get("CHROMIUM") or any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))):
        return
    if shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.call(["apt-get", "update", "-qq"])
        quietly = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        if not subprocess.call(["apt-get", "install", "-qq", "--no-install-recommends", "chromium"], env=quietly):
            return
    if run("playwright", "install", "chromium"):
        sys.exit("No browser could be installed. Install Chromium or Chrome, or give its path in CHROMIUM.")


def run(module: str, *arguments: str) -> int:
    return subprocess.call([PYTHON, "-m", module, *arguments], cwd=ROOT)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
