"""Flags and terminal output that several commands share."""

from __future__ import annotations

import argparse
import json
import math
import os
import sys
import tomllib
import uuid
from collections.abc import Collection
from datetime import date, time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geodata.errors import InputError
from geodata.language.messages import tr

if TYPE_CHECKING:
    from planning.contract.scenario import Scenario

BAD_INPUT, NO_PLAN, INTERRUPTED = 2, 3, 130
_MOST_CAUTIONS = 6  # but none that needs the user is left out


def add_scenario_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", type=Path, metavar="SCENARIO.toml")
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help=tr("change a setting, such as radius_km=3")
    )


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", default="auto", metavar="M", help=tr("default: auto"))
    parser.add_argument("--time-limit", type=_seconds, metavar="S", help=tr("seconds; the default suits the size"))
    parser.add_argument("--seed", type=_seed, default=0, metavar="N", help=tr("for the random search; default: 0"))


def solver_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {"method": arguments.method, "time_limit": arguments.time_limit, "seed": arguments.seed}


def scenario_from(arguments: argparse.Namespace) -> Scenario:
    from planning.contract.scenario import load_scenario

    pairs = (split_pair("--set", pair) for pair in arguments.set)
    scenario = load_scenario(arguments.scenario)
    return scenario.changed({key: typed_value(scenario, key, text) for key, text in pairs}).located(Path.cwd())


def warn_of_data(scenario: Scenario, area: str = "", told: Collection[str] = ()) -> list[str]:
    """Say on standard error what in the data bears on the plan, apart from the lines `told`. Returns what was said."""
    from planning.runtime.cautions import caution_lines, cautions_for

    cautions = cautions_for(scenario)
    most = max(_MOST_CAUTIONS, sum(finding.level == "attention" for finding in cautions))
    lines = [line for line in caution_lines(cautions, most, area, advice=True) if line not in told]
    show_progress("")
    for line in lines:
        print(line, file=sys.stderr)
    return lines


def split_pair(flag: str, pair: str) -> tuple[str, str]:
    key, equals, text = pair.partition("=")
    if not equals or not key.strip():
        raise InputError(
            tr('{flag} "{pair}" needs a key, an equals sign and a value, as in radius_km=3.', flag=flag, pair=pair)
        )
    return key.strip(), text.strip()


def typed_value(scenario: Scenario, key: str, text: str) -> Any:
    """A flag's value as TOML would read it, or else as text. An id stays as typed, even if it looks like a number."""
    setting = scenario.parameters.settings().get(key.removeprefix("parameters."))
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text
    named = key == "season" or (setting and (setting.place or setting.column))
    return text if isinstance(value, date | time) or (named and not isinstance(value, str)) else value


def flag_words(value: object) -> str:
    """A value as `--set` and `--vary` take it."""
    if isinstance(value, dict):
        parts = (f"{json.dumps(key, ensure_ascii=False)} = {flag_words(part)}" for key, part in value.items())
        return "{" + ", ".join(parts) + "}"
    return "off" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def check_writable(path: Path) -> None:
    """Refuse an impossible output before the work is done, instead of after."""
    try:
        if path.is_dir():
            raise InputError(tr("{path} is a folder. Give a file name.", path=str(path)))
        # The finished file takes the place of what is there, which would do away with a device or a pipe.
        if str(path) == "-" or (os.path.lexists(path) and not path.is_file()):
            raise InputError(tr('"{path}" is not an ordinary file. Give a file name.', path=str(path)))
        if not path.resolve().parent.is_dir():
            raise InputError(
                tr(
                    "Cannot write {path}, because the folder {folder} does not exist. Create it first.",
                    path=str(path),
                    folder=str(path.parent),
                )
            )
        # Not tempfile, which on Windows goes on trying in a folder that may not be written to.
        probe = path.with_name(f".{uuid.uuid4().hex[:8]}")
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as fault:
        raise InputError(
            tr("Cannot write {path}: {reason}. Choose another name or folder.", path=str(path), reason=fault.strerror)
        ) from fault


def check_output(arguments: argparse.Namespace, scenario: Scenario) -> None:
    """`--out` must be writable, and must not be a file that the command reads."""
    check_writable(arguments.out)
    if arguments.out.resolve() in (arguments.scenario.resolve(), *scenario.data.files()):
        raise InputError(
            tr("{file} is one of the scenario's own files. Give --out another name.", file=str(arguments.out))
        )


def show_progress(line: str) -> None:
    """Rewrite one line on a terminal, and write nothing to a pipe. An empty line clears it."""
    if sys.stderr.isatty():
        print(f"\r{str(line)[:78]:<78}\r", end="", file=sys.stderr, flush=True)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(tr('"{text}" is not a time. Give seconds, more than 0.', text=text))


def _seed(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**31:
        raise argparse.ArgumentTypeError(
            tr('"{text}" is not a seed. Give a whole number from 0 to {most}.', text=text, most=2**31 - 1)
        )
    return int(text)
