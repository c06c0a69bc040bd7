"""Build the zip: Python and the C++ runtime from conda-forge, and the product's wheel with all that it requires."""

import shutil
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

from bundle.licences import gather_licences
from bundle.programs import BundleError, find_program, run, say
from bundle.shipped.launcher import LONGEST_INNER_PATH

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = Path(__file__).resolve().parent / "shipped"
TOP_FOLDER = "CareReach"
PYTHON_VERSION = "3.12"
MOST_BYTES = 400_000_000

# Explorer unzips a few dozen files a second, and stops at a long path, so what nothing runs is left out.
_UNUSED_IN_PYTHON = (
    *(f"Lib/{name}" for name in ("ensurepip", "idlelib", "lib2to3", "test", "tkinter", "turtledemo", "venv")),
    *("DLLs/_test*", "DLLs/_tkinter.pyd", "Lib/site-packages/*"),
)
_UNUSED_IN_LIBRARIES = (
    *("bin", "etc", "share", ".lock", "*.dist-info/direct_url.json"),  # the last names a folder of this computer
    *("pulp/solverdir/cbc", "pyarrow/include", "pydeck/nbextension", "streamlit/.agents"),
    *("**/tests", "**/*.lib"),
)


def archive_name() -> str:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return f"CareReach-{project['version']}-windows.zip"


def build(archive: Path) -> None:
    micromamba = find_program("micromamba", "It is a single file, from the mamba project or from conda-forge.")
    archive.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=archive.parent) as name:
        scratch = Path(name)
        environment, folder = scratch / "environment", scratch / TOP_FOLDER
        libraries = folder / "python" / "Lib" / "site-packages"
        say(f"Fetching Python {PYTHON_VERSION} and the C++ runtime for Windows…")
        source = ("--platform=win-64", "--override-channels", "--channel=conda-forge")
        packages = (f"python={PYTHON_VERSION}", "vc14_runtime", "vcomp14")
        run(micromamba, "create", "--yes", "--quiet", "--prefix", environment, *source, *packages)
        _copy_python(environment, folder / "python")
        say("Installing CareReach and its libraries…")
        _install_product(scratch / "wheel", libraries)
        gather_licences(environment, libraries, folder / "Licences")
        remove(libraries, _UNUSED_IN_LIBRARIES)
        add_launcher(folder)
        say("Zipping…")
        write_zip(folder, scratch / archive.name)
        (scratch / archive.name).replace(archive)
    say(f"Wrote {archive} ({archive.stat().st_size / 1e6:.0f} MB).")


def _copy_python(environment: Path, python: Path) -> None:
    """Windows looks for a DLL beside python.exe, so there the environment's own need no change to the path."""
    for name in ("DLLs", "Lib"):
        shutil.copytree(environment / name, python / name, ignore=shutil.ignore_patterns("__pycache__"))
    for file in (environment / "python.exe", *environment.glob("*.dll"), *environment.glob("Library/bin/*.dll")):
        shutil.copyfile(file, python / file.name)
    remove(python, (*_UNUSED_IN_PYTHON, "tcl*.dll", "tk*.dll"))


def _install_product(wheels: Path, libraries: Path) -> None:
    """With uv, because pip judges a requirement's markers by the system that it runs on."""
    uv, here = (sys.executable, "-m", "uv", "--quiet"), ("--python", sys.executable)
    run(*uv, "build", *here, "--wheel", "--out-dir", wheels, ROOT)
    (wheel,) = wheels.glob("*.whl")
    windows = ("--python-platform=x86_64-pc-windows-msvc", f"--python-version={PYTHON_VERSION}", "--only-binary=:all:")
    run(*uv, "pip", "install", *here, *windows, "--target", libraries, wheel)


def remove(folder: Path, patterns: tuple[str, ...]) -> None:
    for path in [path for pattern in patterns for path in folder.glob(pattern)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def add_launcher(folder: Path) -> None:
    shutil.copyfile(SHIPPED / "launcher.py", folder / "python" / "launcher.py")
    for name in ("CareReach.cmd", "Read me.txt"):  # cmd.exe can miss a label in a file with other line ends
        (folder / name).write_text((SHIPPED / name).read_text(encoding="ascii"), encoding="ascii", newline="\r\n")


def write_zip(folder: Path, archive: Path) -> None:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    longest = max((path.relative_to(folder).as_posix() for path in files), key=len)
    if len(longest) > LONGEST_INNER_PATH:
        raise BundleError(f"{longest} has over {LONGEST_INNER_PATH} characters, too many for a folder on Windows.")
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as zipped:
        for path in files:
            zipped.write(path, path.relative_to(folder.parent))
    if (size := archive.stat().st_size) > MOST_BYTES:
        raise BundleError(f"The zip has {size / 1e6:.0f} MB, and must stay under {MOST_BYTES / 1e6:.0f} MB.")
