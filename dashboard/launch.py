"""Start the dashboard's server."""

import argparse
import socket
import sys
from pathlib import Path

from geodata.errors import InputError

HERE = Path(__file__).resolve().parent
LOOPBACK = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", nargs="?", type=Path, help="a scenario (.toml) or a project (.carereach) to open")
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--host", default=LOOPBACK, metavar="ADDRESS", help="listen here; there is no log-in")


def run(arguments: argparse.Namespace) -> int:
    raise InputError(f"{socket} {sys}")
