"""Work out a workbook's formulas, with a small evaluator of the tests' own and with LibreOffice."""

import math
import re
import shutil
import subprocess
from functools import cache

import openpyxl

LIBREOFFICE = shutil.which("soffice") or shutil.which("libreoffice")
_REFERENCE = re.compile(r"(?:'([^']+)'!)?\$?([A-Z]+)\$?(\d+)(?::([A-Z]+\d+))?")


def formulas_of(book):
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    return [(cell.parent.title, cell.coordinate) for cell in cells if cell.data_type == "f"]


def stored_values(path):
    values = openpyxl.load_workbook(path, data_only=True)
    return {(sheet, at): values[sheet][at].value for sheet, at in formulas_of(openpyxl.load_workbook(path))}


def evaluated(book):
    """Text and empty cells are NaN in arithmetic, so that a branch which IF does not take does no harm."""

    def numbers(*parts):
        flat = [each for part in parts for each in (part if isinstance(part, list) else [part])]
        return [each for each in flat if not math.isnan(each)]

    def number(sheet, at):
        return found if isinstance(found := value(sheet, at), int | float) else math.nan

    def span(sheet, cells):
        return [number(sheet, cell.coordinate) for row in book[sheet][cells] for cell in row]

    names = {
        "number": number,
        "span": span,
        "SUM": lambda *parts: sum(numbers(*parts)),
        "COUNT": lambda *parts: len(numbers(*parts)),
        "MIN": lambda *parts: min(numbers(*parts)),
        "IF": lambda test, then, otherwise: then if test else otherwise,
        "ROUND": round,
        "ROUNDUP": lambda amount, _: math.ceil(amount),
    }

    @cache
    def value(sheet, at):
        cell = book[sheet][at]
        if cell.data_type != "f":
            return cell.value

        def call(found):
            where, first = found[1] or sheet, found[2] + found[3]
            return f"span({where!r}, '{first}:{found[4]}')" if found[4] else f"number({where!r}, '{first}')"

        return eval(_REFERENCE.sub(call, cell.value[1:].replace("=", "==")), names)

    return {key: value(*key) for key in formulas_of(book)}


def recalculated(books, folder):
    """Each book's values from LibreOffice. openpyxl saves no values, so it has to work out every one."""
    paths = [folder / f"book{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        book.save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [LIBREOFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    results = [openpyxl.load_workbook(folder / "out" / path.name, data_only=True) for path in paths]
    return [
        {(sheet, at): result[sheet][at].value for sheet, at in formulas_of(book)}
        for book, result in zip(books, results, strict=True)
    ]
