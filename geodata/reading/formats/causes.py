"""Why a file cannot be read, in words that lead to the fix."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import ParseError

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading.wording import filled_in
from geodata.reading.words import clean, shortened

FORMATS = tr_later(
    "a spreadsheet (CSV, Excel, ods), a map file (shapefile, GeoPackage, GeoJSON, KML, GPX and others), "
    "or a DHIS2 or OpenStreetMap file"
)
_UNPACK = tr_later("{file} is packed in a way that CareReach cannot open. Unpack it, and load what is inside.")
_DOCUMENT = tr_later(
    "{file} is a document, not in a format that holds data. Copy its table into a spreadsheet, and load that."
)
# By the first bytes of the file.
_UNREAD = {
    rb"Rar!|7z\xbc\xaf|\x1f\x8b|BZh\d1AY|\xfd7zXZ": _UNPACK,
    rb"\s*%PDF|\{\\rtf": _DOCUMENT,
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": tr_later(
        "{file} is a picture. Load the table or the map file that it was made from."
    ),
    rb"\x00\x01\x00\x00Standard (Jet|ACE)": tr_later("{file} is an Access database. Export its table as xlsx or CSV."),
    rb"(?is).{0,600}<(!doctype html|html|table)\b": tr_later(
        "{file} is a web page. If a download gave it, sign in and download again. If it shows your table, open it in "
        "your spreadsheet program and save it as xlsx."
    ),
    rb"(?s).{0,600}(<Workbook\b|<office:document\b)": tr_later(
        "{file} is a spreadsheet saved as XML. Open it in your spreadsheet program, and save it as xlsx."
    ),
    rb"\x00{512}": tr_later(
        "{file} begins with nothing but zeros, as after a copy that was cut off. Copy or download it again."
    ),
}
_FOLDERS = re.compile(r"""(?:[A-Za-z]:)?[/\\](?:[^/\\'"`:]+[/\\])+""")


def unread_format(file: str, head: bytes) -> InputError:
    """For a file that begins with `head`, and is in none of the formats."""
    if re.search(rb"(?i)<(OGRVRT|VRTDataset|OGRWFS|GDAL_WM)", head):
        return refers_elsewhere(file)
    for pattern, message in _UNREAD.items():
        if re.match(pattern, head):
            return InputError(filled_in(message, file=file))
    return InputError(tr("{file} is not in a format that CareReach reads. Give {formats}.", file=file, formats=FORMATS))


def a_document(file: str) -> InputError:
    return InputError(filled_in(_DOCUMENT, file=file))


def refers_elsewhere(file: str) -> InputError:
    return InputError(
        tr(
            "{file} refers to other files or to the network, and CareReach reads only the file that you give it. Save "
            "the data itself, for example as a GeoPackage, and load that.",
            file=file,
        )
    )


def cut_short(file: str) -> InputError:
    return InputError(tr("{file} is cut short: its end is missing. Save or download it again.", file=file))


def needs_password(file: str) -> InputError:
    return InputError(tr("{file} is protected by a password. Open it, and save a copy without one.", file=file))


@contextmanager
def reporting_damage(file: str) -> Iterator[None]:
    """Turn whatever a format's library raises into a sentence with its cause."""
    try:
        yield
    except InputError:
        raise
    except Exception as fault:
        raise _explained(file, fault) from fault


def _explained(file: str, fault: Exception) -> InputError:
    match fault:
        case PermissionError():
            return InputError(
                tr(
                    "Cannot open {file}: {cause}. Close it in other programs, and try again.",
                    file=file,
                    cause=fault.strerror,
                )
            )
        case FileNotFoundError(errno=int()):
            return InputError(tr("Cannot find {file}. Check the name and the folder.", file=file))
        case OSError(errno=int(), strerror=str()):
            return InputError(
                tr(
                    "Cannot read {file}: {cause}. Check the disk, and that it has room.",
                    file=file,
                    cause=fault.strerror,
                )
            )
        case MemoryError():
            return InputError(
                tr("This computer has too little memory for {file}. Save only the area that you plan for.", file=file)
            )
        case RecursionError():
            return InputError(
                tr("{file} has lists within lists deeper than any map needs. Export it again.", file=file)
            )
        case EOFError():
            return cut_short(file)
        case zipfile.BadZipFile() | zlib.error():
            return InputError(
                tr("{file} is damaged: what is packed in it fails its own check. Download it again.", file=file)
            )
        case ParseError():
            line, column = fault.position
            return InputError(
                tr(
                    "{file} has broken XML at line {line}, column {column}. Export it again.",
                    file=file,
                    line=line,
                    column=column,
                )
            )
    report = shortened(_FOLDERS.sub("", clean(str(fault))).split(" It might help")[0], 200) or type(fault).__name__
    return InputError(
        tr(
            '{file} has something in it that CareReach cannot read. The technical report is "{report}". Open it in '
            "the program that made it, and save it again, or in another format.",
            file=file,
            report=report,
        )
    )
