"""Zip files, unpacked within the limits and only into the folder that is given."""

import io
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading import limits
from geodata.reading.formats.causes import cut_short, needs_password
from geodata.reading.formats.signatures import GEODATABASE_PART
from geodata.reading.words import safe_name

_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)


def open_zip(path: Path) -> zipfile.ZipFile:
    if not zipfile.is_zipfile(path):  # the list of a zip's files stands at its end
        raise cut_short(path.name)
    return zipfile.ZipFile(path)


def zipped_geodatabase(name: str, contents: Mapping[str, bytes]) -> bytes:
    """The files of a .gdb folder as one file. The same files always give the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part in sorted(filter(GEODATABASE_PART.fullmatch, contents)):
            archive.writestr(zipfile.ZipInfo(f"{name}/{part}"), contents[part])
    return packed.getvalue()


def unzip(archive: zipfile.ZipFile, file: str, scratch: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """Unpack the files with these endings into numbered folders, so that no name can lead outside `scratch`."""
    members = archive.infolist()
    limits.check_count(file, len(members), limits.MOST_ZIPPED_FILES, "files")
    already = sum(item.stat().st_size for item in scratch.parent.rglob("*") if item.is_file())  # zips inside zips
    size = already + sum(member.file_size for member in members)
    limits.check_size(file, size, limits.MOST_UNZIPPED_BYTES, unzipped=True)
    folders: dict[PurePosixPath, Path] = {}
    files = []
    for member in members:
        name = PurePosixPath(member.filename.replace("\\", "/"))
        is_wanted = name.name.lower().endswith(suffixes)
        if member.is_dir() or not is_wanted or name.name.startswith(".") or "__MACOSX" in name.parts:
            continue
        if member.flag_bits & 1:
            raise needs_password(file)
        if member.compress_type not in _METHODS:
            raise InputError(
                tr(
                    "{file} is zipped in a way that CareReach cannot open. Unzip it, and load what is inside.",
                    file=file,
                )
            )
        folder = folders.setdefault(name.parent, scratch / str(len(folders)) / safe_name(name.parent.name)[-40:])
        folder.mkdir(parents=True, exist_ok=True)
        files.append(folder / (safe_name(name.stem) + name.suffix.lower()))
        with archive.open(member) as packed, files[-1].open("wb") as unpacked:
            shutil.copyfileobj(packed, unpacked)
    return files
