"""The `carereach` command."""

import argparse
import errno
import importlib
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from dashboard import commands, launch
from dashboard.commands.arguments import BAD_INPUT, INTERRUPTED
from geodata.errors import InputError, suggest
from geodata.language.catalogues import languages
from geodata.language.locales import checked_locale
from geodata.language.messages import (
    tr,
)
from geodata.language.reader import ENGLISH, reading_in


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write to a file or a pipe in its narrow code page, with "?" for the letters of many names.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        locale, words = _language_apart(words)
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    with reading_in(locale or ENGLISH):
        return _run(words, locale)


def _language_apart(words: list[str]) -> tuple[str, list[str]]:
    """It is read before all else, wherever it stands, so that help and mistakes are in that language too."""
    parser = argparse.ArgumentParser("carereach", add_help=False, allow_abbrev=False)
    _add_language(parser)
    given, others = parser.parse_known_args(words)
    return ("", words) if given.language is None else (checked_locale(given.language), others)


def _add_language(parser: argparse.ArgumentParser) -> None:
    words = tr("{languages}, or with a region, as in es_MX", languages=", ".join(languages()))
    parser.add_argument("--language", metavar="CODE", help=words)


def _run(words: list[str], locale: str) -> int:
    names = list(commands.NAMES)
    try:
        if words and words[0] in names:
            command = importlib.import_module(f"{commands.__name__}.{words[0]}")
            parser = argparse.ArgumentParser(f"carereach {words[0]}", description=str(command.HELP), allow_abbrev=False)
            command.add_arguments(parser)
            _add_language(parser)
            code = int(command.run(parser.parse_args(words[1:])))
            sys.stdout.flush()  # here, where a closed pipe can be dealt with
            return code
        if words and words[0].isalpha():
            raise InputError(
                tr('"{word}" is not a command or a scenario file. {hint}', word=words[0], hint=suggest(words[0], names))
            )
        return launch.run(_dashboard_parser(names).parse_args(words), locale)
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print(tr("Stopped."), file=sys.stderr)
        return INTERRUPTED
    except OSError as fault:
        if not _is_closed_pipe(fault):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # a reader such as `head` has all that it wants
        return 0
    except MemoryError:
        print(tr("The computer ran out of memory. Plan a smaller area, or tighten a limit."), file=sys.stderr)
        return 1


def _is_closed_pipe(fault: OSError) -> bool:
    """Windows reports one as an invalid argument, with no file's name and no code of its own."""
    bare = fault.errno == errno.EINVAL and fault.filename is None and getattr(fault, "winerror", 0) is None
    return isinstance(fault, BrokenPipeError) or (bare and not sys.stdout.isatty())


def _dashboard_parser(names: list[str]) -> argparse.ArgumentParser:
    lines = [f"  {name:<9}{importlib.import_module(f'{commands.__name__}.{name}').HELP}" for name in names]
    parser = argparse.ArgumentParser(
        "carereach",
        description=tr("Open the dashboard."),
        epilog="\n".join([tr("other commands (each has --help):"), *lines]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"CareReach {version('carereach')}")
    launch.add_arguments(parser)
    _add_language(parser)
    return parser
