"""A Windows of its own for the test, as far as Wine can give one."""

import os
import subprocess
import tempfile
from pathlib import Path

from bundle.programs import find_program, run

# The C++ runtime must be the zip's ("n"), since a bare Windows has none and Wine's would hide that it was missing.
_RUNTIME = "concrt140,msvcp140,msvcp140_1,msvcp140_2,msvcp140_atomic_wait,vcomp140,vcruntime140,vcruntime140_1=n"
# Wine 8 lacks functions of the C runtime that Windows 10 has, and Python's _wmi hangs in it. The rest would ask.
_WINE_GAPS = "ucrtbase=n,b;_wmi.pyd,mscoree,mshtml,winemenubuilder.exe="


class Wine:
    def __init__(self, prefix: Path) -> None:
        advice = "On Debian or Ubuntu, install the packages wine and wine64."
        self._wine, self._server = find_program("wine", advice), find_program("wineserver", advice)
        self.drive = prefix / "drive_c"
        inherited = {name: os.environ[name] for name in ("HOME", "PATH", "USER") if name in os.environ}
        self._environment = inherited | {"LC_ALL": "C.UTF-8", "WINEDEBUG": "-all", "WINEPREFIX": str(prefix)}

    def set_up(self) -> None:
        """Make the prefix, unless an earlier test has."""
        if (ready := self.drive.parent / "ready").exists():
            return
        self.drive.parent.mkdir(parents=True, exist_ok=True)
        environment = self._environment | {"WINEDLLOVERRIDES": _WINE_GAPS}
        run(self._wine, "wineboot", "--init", environment=environment)
        run(self._wine, "winecfg", "-v", "win10", environment=environment)
        run(self._server, "--wait", environment=environment)
        if not (library := self.drive / "windows" / "system32" / "bcryptprimitives.dll").exists():
            _write_random_source(library)
        ready.touch()

    def start(self, *command: str, folder: Path, log: Path, **variables: str) -> subprocess.Popen[bytes]:
        """What it prints reaches the log through a pipe, since Python under Wine cannot start with a Linux file."""
        environment = self._environment | {"WINEDLLOVERRIDES": f"{_RUNTIME};{_WINE_GAPS}"} | variables
        script = 'set -o pipefail; log=$1; shift; : | "$@" 2>&1 | cat > "$log"'
        return subprocess.Popen(["bash", "-c", script, "bash", log, self._wine, *command], cwd=folder, env=environment)

    def windows_path(self, path: Path) -> str:
        return "\\".join(["C:", *path.relative_to(self.drive).parts])

    def switch_off(self) -> None:
        """End every program in this prefix, and in no other."""
        for order in ("--kill", "--wait"):
            subprocess.call([self._server, order], env=self._environment)


def _write_random_source(library: Path) -> None:
    """Libraries written in Rust need ProcessPrng, which Wine 8 has only under its older name."""
    linker = find_program("ld", "On Debian or Ubuntu, install the package binutils.")
    with tempfile.TemporaryDirectory() as folder:
        exports = Path(folder, "exports.def")
        exports.write_text(f"LIBRARY {library.name}\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n", "ascii")
        run(linker, "-m", "i386pep", "--dll", "-e", "0", "-o", library, exports)
