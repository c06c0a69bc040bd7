"""The other programs that building and testing need."""

import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path


class BundleError(Exception):
    """The zip could not be built, or failed its test. The text says why."""


def find_program(name: str, advice: str) -> str:
    if path := shutil.which(name):
        return path
    raise BundleError(f"This needs the program {name}, which is not on the path. {advice}")


def run(*command: str | Path, environment: Mapping[str, str] | None = None) -> None:
    """The program's own output is left on the terminal, since it holds the cause of any failure."""
    if code := subprocess.call(command, env=environment, stdin=subprocess.DEVNULL):
        raise BundleError(f"This command ended with code {code}: {' '.join(map(str, command))}")


def say(step: str) -> None:
    print(step, flush=True)
