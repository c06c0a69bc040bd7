"""Small tools for the text in files and in messages."""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL_HUMP = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])")
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff\ud800-\udfff]"
)
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
# Arabic is typed with and without these distinctions, and with either set of digits.
_ARABIC = str.maketrans("ةىیک٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹", "هييك" + 2 * "0123456789", "ـ")
_ARABIC_ARTICLE = re.compile(r"\bال(?=\w\w)")
_BREAK = re.compile(r"\s*[\t\n\v\f\r]\s*")


def vocabulary(text: str) -> frozenset[str]:
    """The words of `text`, for lists that read best as running text."""
    return frozenset(text.split())


YES = vocabulary("1 yes y true t x oui o vrai si s sim verdadero verdadeiro")
NO = vocabulary("0 no n false f non faux nao falso none")


def clean(cell: str) -> str:
    """A cell on one line, without padding or control characters, and with its accents composed."""
    if not cell.isprintable():
        cell = _BREAK.sub(" ", _INVISIBLE.sub("", cell)).replace("\xa0", " ")
    return (cell if cell.isascii() else unicodedata.normalize("NFC", cell)).strip()


def fold(text: str) -> str:
    """Lower case without accents, for comparing."""
    if text.isascii():
        return text.lower()
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return "".join(letters).lower().translate(_ARABIC)


def compact(text: str) -> str:
    """Only the folded letters and digits, so that "N'Diaye" matches "ndiaye"."""
    return "".join(filter(str.isalnum, fold(text)))


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, ...]:
    """The folded words and numbers of a column name: "TotPopulação_2020" gives tot, populacao, 2020."""
    return tuple(_ARABIC_ARTICLE.sub("", word) for word in _WORD.findall(fold(_CAMEL_HUMP.sub(" ", header))))


def shortened(text: str, most: int = 40) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def safe_name(name: str) -> str:
    """A file name that every system accepts, and that names no folder. On Windows, aux.csv and its like are devices."""
    name = re.sub(r'[<>:"/\\|?*!\x00-\x1f]', "_", name).strip(". ")[-120:] or "file"
    return f"_{name}" if _DEVICE.match(name) else name
