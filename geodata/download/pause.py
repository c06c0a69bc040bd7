"""The pause that a busy server asks for. It is kept in a file, so that it also holds for the next download."""

import time
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path

from geodata.files import cache_folder

USUAL_PAUSE_S = 30  # what Overpass asks for after a 429
LONGEST_PAUSE_S = 3600


def ask_for_pause(retry_after: str) -> None:
    """`retry_after` is the reply's header: seconds, a date, or nothing."""
    seconds: float = USUAL_PAUSE_S
    with suppress(ValueError):
        seconds = (
            int(retry_after) if retry_after.isdigit() else parsedate_to_datetime(retry_after).timestamp() - time.time()
        )
    _path().parent.mkdir(parents=True, exist_ok=True)
    _path().write_text(repr(time.time() + min(seconds, LONGEST_PAUSE_S)), encoding="ascii")


def pause_left_s() -> float:
    try:
        left = float(_path().read_bytes()) - time.time()
    except (OSError, ValueError):
        return 0
    return left if 0 < left <= LONGEST_PAUSE_S else 0  # a longer one means that the clock was set back


def _path() -> Path:
    return cache_folder() / "openstreetmap" / "pause"
