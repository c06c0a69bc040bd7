"""Set CareReach up in .venv and start it.

python start.py [ARGUMENTS]         the dashboard, or any other `carereach` command
python start.py test [ARGUMENTS]    the tests
python start.py lowest [ARGUMENTS]  the tests, with the lowest versions that pyproject.toml allows
python start.py lint                ruff and mypy
python start.py benchmarks          every measured figure
python start.py bundle [test]       build the zip for Windows, or test it under Wine

The first run of each needs the internet. Later ones do not.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TWO_PROCESSES = ["--numprocesses=2", "--dist=loadfile"]

# What pip prints, and what to do about it. The first match counts: offline, it also finds "no matching distribution".
CAUSES = {
    r"No space left|Errno 28\b|WinError 112\b|Disk quota": "The disk is full. CareReach needs about 1.5 GB.",
    r"Long Path|WinError 206\b|File name too long": "A path is too long. Move this folder nearer the top of the disk.",
    r"WinError 32\b": "A file is in use. Close CareReach if it is running.",
    r"Permission denied|WinError 5\b|Read-only file": "A file cannot be written. Use a folder of your own.",
    r"CERTIFICATE_VERIFY_FAILED": (
        "The server's certificate is not trusted. Check the computer's date, or name your office's one in PIP_CERT."
    ),
    r"ensurepip is not|No module named '?(venv|ensurepip)": "On Debian or Ubuntu, install the package python3-venv.",
    r"ProxyError": "The proxy did not let the download through. Check HTTPS_PROXY.",
    r"NewConnectionError|NameResolutionError|ConnectTimeout|Read timed out|Connection (broken|reset|aborted)": (
        "The libraries could not be downloaded. Check the internet connection."
    ),
    r"No matching distribution|ResolutionImpossible|requires a different Python": (
        "A library is not offered for this Python or this computer. Try 64-bit Python 3.12."
    ),
    r"Failed (building|to build)|metadata-generation-failed|Getting requirements to build wheel did not": (
        "A library has no ready-made package for this Python, and could not be compiled. Try 64-bit Python 3.12."
    ),
}


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"CareReach needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    word, *rest = sys.argv[1:] or [""]
    if word == "test":
        install("test")
        install_browser()
        install_spreadsheet()
        return run("pytest", *(rest or TWO_PROCESSES))
    if word == "lowest":
        python = install_lowest()
        install_browser(python)
        return run("pytest", *(rest or TWO_PROCESSES), python=python)
    if word == "bundle":
        install("bundle")
        if "test" in rest:
            install_browser()
        return run("bundle", *rest)
    if word == "lint":
        install("lint", "test")
        return run("ruff", "check") or run("ruff", "format", "--check") or run("mypy")
    if word == "benchmarks":
        install("benchmarks")
        install_browser()
        return run("benchmarks", *rest)
    install()
    if word not in ("-h", "--help", "--version", "prepare"):
        prepare()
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
    print("Installing CareReach in .venv. This takes a few minutes, once.", file=sys.stderr, flush=True)
    if not PYTHON.exists() or subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode:
        install_step(sys.executable, "-m", "venv", VENV)
    target = f".[{','.join(extras)}]" if extras else "."
    # Without --prefer-binary, pip takes a newer release that has to be compiled over an older one that is ready.
    install_step(
        PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary", "-e", target
    )
    run("compileall", "-q", "carereach", "dashboard", "planning", "geodata")  # as pip does for the libraries
    for mark in marks:
        mark.write_text(wanted)


def install_step(*command: "str | Path") -> None:
    ended = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    if ended.returncode:
        sys.exit(
            f"{ended.stdout.strip()}\n\nThe installation failed. {cause(ended.stdout)} Then run the same command again."
        )


def cause(output: str) -> str:
    found = (advice for sign, advice in CAUSES.items() if re.search(sign, output))
    return next(found, "Put right what the lines above report.")


def prepare() -> None:
    """Compile the planners, once after each change to them. If that fails, they compile when they are first used."""
    sources = [ROOT / "pyproject.toml", *sorted((ROOT / "planning").rglob("*.py"))]
    wanted, mark = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest(), VENV / "prepared"
    if mark.exists() and mark.read_text() == wanted:
        return
    if not subprocess.call([PYTHON, "-P", "-m", "dashboard", "prepare"], stdout=sys.stderr):
        mark.write_text(wanted)


def install_lowest() -> Path:
    """A second environment, with each library that pyproject.toml names at its lower bound. Returns its Python."""
    if sys.version_info[:2] != (3, 11):
        sys.exit("Run this with Python 3.11, since some of the lowest versions were never made for a later one.")
    install("lowest")
    folder = VENV / "lowest"
    python, uv = folder / PYTHON.relative_to(VENV), (PYTHON, "-m", "uv", "--quiet")
    install_step(*uv, "venv", "--clear", "--python", sys.executable, folder)
    lowest = ("--resolution=lowest-direct", "--only-binary=:all:", "--extra=test", "--extra=dask")
    install_step(*uv, "pip", "install", "--python", python, *lowest, "--requirements", "pyproject.toml")
    install_step(*uv, "pip", "install", "--python", python, "--no-deps", "--editable", ".")
    return python


def install_browser(python: Path = PYTHON) -> None:
    """The tests drive a Chromium that is on the computer, or else Playwright's own."""
    if os.environ.get("CHROMIUM") or any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))):
        return
    if sys.platform == "linux" and shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.call(["apt-get", "update", "-qq"])
        quietly = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        if not subprocess.call(["apt-get", "install", "-qq", "--no-install-recommends", "chromium"], env=quietly):
            return
    if run("playwright", "install", "chromium", python=python):
        sys.exit("No browser could be installed. Install Chromium or Chrome, or give its path in CHROMIUM.")


def install_spreadsheet() -> None:
    """One test recalculates the microplan in LibreOffice Calc. Where that cannot be installed, it is skipped."""
    if any(map(shutil.which, ("soffice", "libreoffice"))) or not (shutil.which("apt-get") and os.geteuid() == 0):
        return
    subprocess.call(["apt-get", "update", "-qq"])
    quietly = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.call(["apt-get", "install", "-qq", "--no-install-recommends", "libreoffice-calc"], env=quietly)


def run(module: str, *arguments: str, python: Path = PYTHON) -> int:
    return subprocess.call([python, "-m", module, *arguments], cwd=ROOT)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
