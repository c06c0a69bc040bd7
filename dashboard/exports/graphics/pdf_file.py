"""A PDF file that states its title, its maker and its language."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib.backends.backend_pdf import Name, PdfPages

from dashboard.exports import wording
from dashboard.exports.text import clean, language_tag


@contextmanager
def pdf_file(path: Path, title: str) -> Iterator[PdfPages]:
    with PdfPages(path, metadata={"Title": clean(title), "Creator": wording.maker()}) as document:
        yield document
        # Matplotlib has no setting for the language, so the file is given another catalogue that names it.
        if (file := _file_of(document)) is not None:
            file.endStream()
            file.rootObject = file.reserveObject("root")
            catalogue = {"Type": Name("Catalog"), "Pages": file.pagesObject, "Lang": language_tag()}
            file.writeObject(file.rootObject, catalogue)


def _file_of(document: Any) -> Any:
    return document._file
