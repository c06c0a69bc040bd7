"""Bytes to text, in whatever encoding they were saved."""

import codecs
import re
from itertools import islice

from geodata.errors import InputError
from geodata.language.messages import compose, tr, tr_later
from geodata.reading.question import Choice, Question
from geodata.reading.words import clean, shortened
from geodata.region import Finding
from geodata.sources import FileKind
from geodata.wording import listed

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = {
    "cp1252": tr_later("Western European (Windows)"),
    "cp850": tr_later("Western European (DOS)"),
    "mac_roman": tr_later("Western (Mac)"),
}
_OTHERS = {
    "cp1250": tr_later("Central European"),
    "cp1251": tr_later("Cyrillic"),
    "cp1253": tr_later("Greek"),
    "cp1254": tr_later("Turkish"),
    "cp1255": tr_later("Hebrew"),
    "cp1256": tr_later("Arabic"),
    "cp1258": tr_later("Vietnamese"),
    "cp874": tr_later("Thai"),
    "gb18030": tr_later("Chinese (simplified)"),
    "cp950": tr_later("Chinese (traditional)"),
    "cp932": tr_later("Japanese"),
    "cp949": tr_later("Korean"),
}
ENCODINGS = _WESTERN | _OTHERS
# An accented letter of English, French, Spanish or Portuguese where such a letter can stand, or a sign in common use.
_LIKELY = re.compile(
    r"[àáâãäçèéêëíîïñóôõöùúûüœ\xa0°ºª²]|(?<![a-z])[ÀÁÂÃÇÈÉÊËÍÎÏÑÓÔÕÚÜŒ]|(?<=\w)[’´]|(?<=\d)”|(?<= )[–—«»]|[€£]"
)
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]{4,}|(?<![A-Za-z0-9])[^\x00-\x7f]{2,3}(?![A-Za-z])")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_ACCENTED_WORD = re.compile(rb"[\w\x80-\xff]{0,20}[\x80-\xff][\w\x80-\xff]{0,20}")
_GARBLED_CELL = re.compile(r"""[\w' .-]{0,20}\ufffd[^,;|"<\x00-\x1f]{0,40}""")
_SAMPLE_WORDS = 2_000
_MOST_GARBLED_CELLS = 10


def decode(data: bytes, file: str, kind: FileKind, encoding: str = "", *, rows: int = 0) -> tuple[str, list[Finding]]:
    """The text, and a finding if its encoding was guessed. It asks when no Western code page gives likely words.

    A few garbled letters do not stop a file. `rows` is the size of the table, if `data` is only part of it.
    """
    if encoding := encoding or marked_encoding(data):
        try:
            return data.decode(encoding).removeprefix("\ufeff"), []
        except LookupError:
            raise InputError(
                tr('"{encoding}" is not a text encoding. Try "utf-8" or "cp1252".', encoding=encoding)
            ) from None
        except UnicodeError:
            if tolerated := _slightly_garbled(data.decode(encoding, errors="replace"), file, rows):
                return tolerated
            raise InputError(
                tr('{file} is not valid "{encoding}" text. Save it again as "CSV UTF-8".', file=file, encoding=encoding)
            ) from None
    text = data.decode("utf-8-sig", errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    if not strays:
        return text, []
    accented = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    if accented >= strays:
        text = _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", errors="replace"), text)
        message = tr(
            "{file} mixes two text encodings. The odd letters were read as Western European; check the names.",
            file=file,
        )
        return text, [Finding("encoding", "note", message)]
    samples = [match[0] for match, _ in zip(_ACCENTED_WORD.finditer(data), range(_SAMPLE_WORDS), strict=False)]
    sample = b" ".join(samples)
    best = max(_WESTERN, key=lambda name: _likelihood(sample, name))
    if _likelihood(sample, best) >= 0.9:
        word = clean(samples[0].decode(best, errors="replace"))
        message = tr(
            '{file} does not state its text encoding. It was read as {encoding}, which gives "{word}".',
            file=file,
            encoding=_WESTERN[best],
            word=word,
        )
        return data.decode(best, errors="replace"), [Finding("encoding", "note", message)]
    if tolerated := _slightly_garbled(_STRAY_BYTE.sub("\ufffd", text), file, rows):
        return tolerated
    text = tr(
        "{file} is not UTF-8 and does not state its text encoding. Which of these spells the names correctly?",
        file=file,
    )
    raise Question(kind, "encoding", text, _readings(data, samples))


def _slightly_garbled(text: str, file: str, rows: int) -> tuple[str, list[Finding]] | None:
    """The text as it is, if so few of its cells hold an unreadable letter that its encoding cannot be at fault."""
    rows = rows or max(map(text.count, ("\n", "\r", '"properties"', "</Placemark>")))
    most = min(_MOST_GARBLED_CELLS, max(1, rows // 50)) if rows > 3 else 0
    lines = (line for line in text.split("\n") if "\ufffd" in line)  # spares the search most of a long file
    cells = list(islice((match[0].strip() for line in lines for match in _GARBLED_CELL.finditer(line)), most + 1))
    if not 0 < len(cells) <= most:
        return None
    message = tr(
        "{file} has letters that cannot be read, in {names}. Correct them in the file, or choose its text encoding.",
        file=file,
        names=listed(cells),
    )
    return text.removeprefix("\ufeff"), [Finding("encoding", "attention", message)]


def marked_encoding(data: bytes) -> str:
    """UTF-16 or UTF-32, if a byte-order mark or the pattern of zero bytes shows it."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _likelihood(sample: bytes, encoding: str) -> float:
    text = _FOREIGN_RUN.sub(lambda run: "\ufffd" * len(run[0]), sample.decode(encoding, errors="replace"))
    return len(_LIKELY.findall(text)) / sum(byte > 127 for byte in sample)


def _readings(data: bytes, samples: list[bytes]) -> list[Choice]:
    from charset_normalizer import from_bytes

    likely = [match.encoding for match in from_bytes(b" ".join(samples), cp_isolation=list(ENCODINGS))]
    choices = []
    for encoding in dict.fromkeys([*(name for name in likely if name in ENCODINGS), *ENCODINGS]):
        try:
            data.decode(encoding)
        except UnicodeError:
            continue
        words = clean(b" ".join(samples[:4]).decode(encoding, errors="replace"))
        choices.append(
            Choice(compose("{name}: {words}", name=ENCODINGS[encoding], words=shortened(words)), {"encoding": encoding})
        )
    return choices
