"""Start the dashboard's server."""

import argparse
import os
import socket
import sys
import threading
import tomllib
from pathlib import Path

from geodata.errors import InputError
from geodata.language.messages import (
    tr,
)
from geodata.language.reader import reading_in

OPEN_VARIABLE = "CAREREACH_OPEN"  # tells the pages which file to open on
LANGUAGE_VARIABLE = "CAREREACH_LANGUAGE"  # and which language to start in, instead of the browser's
HERE = Path(__file__).resolve().parent
LOOPBACK = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenario", nargs="?", type=Path, help=tr("a scenario (.toml) or a project (.carereach) to open")
    )
    parser.add_argument("--port", type=int, metavar="N", help=tr("default: the first free one from 8501"))
    parser.add_argument("--no-browser", action="store_true", help=tr("do not open a browser"))
    parser.add_argument(
        "--host", default=LOOPBACK, metavar="ADDRESS", help=tr("listen here instead; there is no log-in")
    )
    parser.add_argument(
        "--allow-host", action="append", default=[], metavar="NAME", help=tr("answer to this name too, behind a proxy")
    )


def run(arguments: argparse.Namespace, locale: str = "") -> int:
    _check_address(arguments.host, arguments.port)
    os.environ[OPEN_VARIABLE] = str(arguments.scenario.resolve()) if arguments.scenario else ""
    os.environ[LANGUAGE_VARIABLE] = locale

    from streamlit.web import cli

    from dashboard.workspace.services import first_workspace, prepare_pages, services
    from planning.contract.planner import planner_named

    pool, known_plans = services()
    workspace = first_workspace(os.environ[OPEN_VARIABLE], known_plans)
    pool.warm(planner_named(workspace.planner).methods["auto"].module)
    workspace.scenario(workspace.planner)  # a fault in the files is reported here, and not only in the browser
    options = _configuration() | {"server.address": arguments.host, "server.headless": arguments.no_browser}
    if arguments.port:
        options["server.port"] = arguments.port
    flags = [f"--{key}={str(value).lower() if isinstance(value, bool) else value}" for key, value in options.items()]
    if arguments.host == LOOPBACK or arguments.allow_host:
        # Otherwise a web page could point a name of its own at this computer, and read her data.
        flags += [f"--server.allowedHosts={name}" for name in (arguments.host, "localhost", *arguments.allow_host)]
    sys.argv = ["streamlit", "run", str(HERE / "app.py"), *flags]
    threading.Thread(target=prepare_pages, args=(workspace,), daemon=True).start()
    with reading_in(""):  # from here on, each tab has its own language
        cli.main()
    return 0


def _configuration() -> dict[str, object]:
    """As flags, so that they hold from any folder. A wheel has the file inside the package, and a checkout above."""
    path = next(file for folder in (HERE, HERE.parent) if (file := folder / ".streamlit" / "config.toml").is_file())
    tables = tomllib.loads(path.read_text(encoding="utf-8"))
    return {f"{table}.{key}": value for table, keys in tables.items() for key, value in keys.items()}


def _check_address(host: str, port: int | None) -> None:
    if port is not None and not 0 < port < 65536:
        raise InputError(tr("--port cannot be {port}. Use a number from 1024 to 65535.", port=port))
    try:
        socket.create_server((host, port or 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as fault:
        reason = (fault.strerror or "").partition(" (while")[0]  # os.strerror knows none of Windows' socket errors
        raise InputError(
            tr(
                "Cannot listen on {address}: {reason}. "
                "CareReach may be running already. Close it, or give another --port or --host.",
                address=tr("{host}, port {port}", host=host, port=port) if port else host,
                reason=reason,
            )
        ) from fault
