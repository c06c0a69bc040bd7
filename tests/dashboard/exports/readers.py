"""Read exports back with libraries that had no part in writing them."""

import zipfile
from xml.etree import ElementTree

import pypdf

_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path, strict=True).pages]


def word_paragraphs(path):
    with zipfile.ZipFile(path) as archive:
        body = ElementTree.fromstring(archive.read("word/document.xml"))
    return ["".join(paragraph.itertext()) for paragraph in body.iter(f"{_WORD}p")]


def report_text(path):
    return " ".join(pdf_pages(path) if path.suffix == ".pdf" else word_paragraphs(path))
