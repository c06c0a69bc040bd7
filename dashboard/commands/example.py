"""`carereach example`."""

import argparse
import filecmp
import shutil
import tempfile
from pathlib import Path

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later

HELP = tr_later("Write the invented example district and its five scenarios.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--bedouin", action="store_true", help=tr("write the published seasonal posts example instead"))


def run(arguments: argparse.Namespace) -> int:
    from dashboard.workspace.examples import write_district
    from geodata.files import replacing
    from planning.planners.posts.bedouin import write_bedouin

    folder: Path = arguments.folder
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        (write_bedouin if arguments.bedouin else write_district)(Path(scratch).resolve())
        files = sorted(Path(scratch).iterdir())
        try:
            # Her own villages.csv, or a scenario that she has edited, may be there. An empty one is no loss.
            there = [file for file in files if (folder / file.name).exists() and (folder / file.name).stat().st_size]
            if others := ", ".join(file.name for file in there if not filecmp.cmp(file, folder / file.name, False)):
                raise InputError(
                    tr(
                        "{folder} already has a different {files}. Choose an empty or a new folder.",
                        folder=str(folder),
                        files=others,
                    )
                )
            folder.mkdir(parents=True, exist_ok=True)
            for file in files:
                with replacing(folder / file.name) as copy:
                    shutil.copyfile(file, copy)
        except OSError as fault:
            raise InputError(
                tr(
                    "Cannot write into {folder}: {reason}. Choose another folder.",
                    folder=str(folder),
                    reason=fault.strerror,
                )
            ) from fault
    scenarios = [file.name for file in files if file.suffix == ".toml"]
    print(tr("Wrote {files} and their data into {folder}.", files=", ".join(scenarios), folder=str(folder)))
    print(tr("Try: {command}", command=f"carereach solve {folder / scenarios[0]}"))
    return 0
