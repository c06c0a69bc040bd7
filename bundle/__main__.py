"""`python -m bundle [build | test]`."""

import argparse
import sys
from pathlib import Path

from bundle import build
from bundle.programs import BundleError


def main() -> int:
    parser = argparse.ArgumentParser("python start.py bundle", description="Build the zip for Windows, or test it.")
    parser.add_argument("action", nargs="?", choices=("build", "test"), default="build")
    parser.add_argument("--folder", type=Path, default=build.ROOT / "dist", help="for the zip and Wine; default: dist")
    arguments = parser.parse_args()
    archive = arguments.folder.resolve() / build.archive_name()
    try:
        if arguments.action == "build":
            build.build(archive)
        else:
            from bundle.checks import check

            check(archive)
    except BundleError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


sys.exit(main())
