"""What CareReach.cmd runs: set up, start the dashboard and open the browser, or else open the one that is running.

It imports the product late, so that a damaged copy of that is reported in a window that stays open.
"""

import http.client
import locale
import os
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import copy_context
from pathlib import Path
from typing import BinaryIO

LONGEST_INNER_PATH = 135  # of a file within CareReach's folder, which the build holds to
_LONGEST_PATH = 259  # on Windows, unless an administrator has lifted the limit
_FOLDER = Path(__file__).absolute().parents[1]
_LOOPBACK = "127.0.0.1"
_PORTS = range(8501, 8521)
_FOREIGN_SETTINGS = ("GDAL_DATA", "GDAL_DRIVER_PATH", "PROJ_DATA", "PROJ_LIB")  # left by QGIS, PostGIS or ArcGIS


def main(words: list[str]) -> int:
    for name in _FOREIGN_SETTINGS:
        os.environ.pop(name, None)
    if len(str(_FOLDER)) + 1 + LONGEST_INNER_PATH > _LONGEST_PATH:  # in English: the catalogues may be out of reach
        _say(f"The path {_FOLDER} may be too long for Windows. If CareReach fails, unzip it into Documents instead.")
    from dashboard import cli
    from geodata.errors import InputError
    from geodata.files import cache_folder
    from geodata.language.reader import reading_in

    if words and not (len(words) == 1 and Path(words[0]).is_file()):  # a command, and no file dropped on the icon
        return cli.main(words)
    os.environ["STREAMLIT_LOGGER_HIDE_WELCOME_MESSAGE"] = "true"  # it has tips for programmers
    try:
        with _window(), reading_in(_system_locale()):
            return open_dashboard(cache_folder(), words)
    except InputError as error:
        print(error, file=sys.stderr)
        return 1


def open_dashboard(folder: Path, files: list[str]) -> int:
    """The system holds the lock for as long as the process lives, so neither a crash nor a power cut leaves it."""
    from geodata.language.messages import tr

    note, told = folder / "running.txt", False
    with (folder / "running.lock").open("ab") as lock:
        while not _take(lock):
            port, _, source = _read(note).partition(" ")
            if port.isdecimal() and _answers(int(port)):
                return _join(int(port), source, files)
            if not told:
                told = True
                _say(tr("CareReach is starting in another window. The browser opens when it is ready."))
            time.sleep(0.5)
        return _serve(note, files)


def _serve(note: Path, files: list[str]) -> int:
    from dashboard import cli
    from geodata.language.messages import tr
    from geodata.language.reader import ENGLISH, reader_locale

    note.write_bytes(b"")
    _say(tr("CareReach is starting. Leave this window open."))
    language = [] if reader_locale() == ENGLISH else [f"--language={reader_locale()}"]
    if (code := cli.main(["prepare", *language])) > 1:  # with 1, a planner is left to be compiled when it is first used
        return code
    port = _free_port()
    note.write_text(f"{port} {_FOLDER}", encoding="utf-8")
    threading.Thread(target=copy_context().run, args=(_open_when_ready, port), daemon=True).start()
    return cli.main([*(str(Path(file).absolute()) for file in files), f"--port={port}", "--no-browser"])


def _join(port: int, source: str, files: list[str]) -> int:
    from geodata.language.messages import tr

    _open_browser(port)
    if source != str(_FOLDER):
        _say(
            tr(
                "The CareReach in {folder} is running. To use this one instead, close that one's window first.",
                folder=source,
            )
        )
    elif files:
        _say(
            tr(
                "CareReach is running already. To open {file}, close its window and try again.",
                file=Path(files[0]).name,
            )
        )
    else:
        return 0
    return 1


def _open_when_ready(port: int) -> None:
    from geodata.language.messages import tr

    while not _answers(port):
        time.sleep(0.2)
    _say(tr("CareReach is running. Leave this window open while you work, and close it to stop."))
    _open_browser(port)


def _open_browser(port: int) -> None:
    from geodata.language.messages import tr

    address = f"http://{_LOOPBACK}:{port}"
    _say(tr("If no browser opens, type this address into Edge, Chrome or Firefox: {address}", address=address))
    webbrowser.open(address)


def _system_locale() -> str:
    """That of Windows' own menus. The dashboard goes by the browser's."""
    from geodata.language.locales import nearest_locale

    name = ""
    if sys.platform == "win32":
        import ctypes

        name = locale.windows_locale.get(ctypes.WinDLL("kernel32").GetUserDefaultUILanguage() & 0xFFFF, "")
    return nearest_locale(name)


def _answers(port: int) -> bool:
    """Asked directly, since urllib would go through the office's proxy."""
    connection = http.client.HTTPConnection(_LOOPBACK, port, timeout=5)
    with suppress(OSError, http.client.HTTPException), closing(connection):
        connection.request("GET", "/_stcore/health")
        return connection.getresponse().status == http.client.OK
    return False


def _free_port() -> int:
    """The usual one if it can be had, so that a tab from yesterday still works. Hyper-V reserves whole ranges."""
    for port in _PORTS:
        with suppress(OSError), socket.create_server((_LOOPBACK, port)):
            return port
    with socket.create_server((_LOOPBACK, 0)) as probe:
        return int(probe.getsockname()[1])


def _take(lock: BinaryIO) -> bool:
    with suppress(OSError):
        if sys.platform == "win32":
            import msvcrt

            lock.seek(0)
            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return True
    return False


def _read(note: Path) -> str:
    with suppress(OSError, ValueError):
        return note.read_text(encoding="utf-8")
    return ""


@contextmanager
def _window() -> Iterator[None]:
    """Name the window, and switch off selecting in it: after a stray click, whatever printed next would wait."""
    if sys.platform == "win32":
        import ctypes

        standard_input, quick_edit, extended_flags = -10, 0x40, 0x80
        system, mode = ctypes.WinDLL("kernel32"), ctypes.c_ulong()
        system.GetStdHandle.restype = ctypes.c_void_p
        console = ctypes.c_void_p(system.GetStdHandle(standard_input))
        system.SetConsoleTitleW("CareReach")
        if system.GetConsoleMode(console, ctypes.byref(mode)):
            system.SetConsoleMode(console, mode.value & ~quick_edit | extended_flags)
            try:
                yield
            finally:
                system.SetConsoleMode(console, mode)  # so that a fault's text can be copied
            return
    yield


def _say(sentence: str) -> None:
    print(sentence, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
