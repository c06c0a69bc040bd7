"""Bad input, reported in sentences that name the fault and the fix."""

import difflib
from collections.abc import Iterable

from geodata.language.messages import tr


class InputError(ValueError):
    """A file or a setting cannot be used. Each of `faults` is a sentence for the user."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to `word`, or lists them when none is near."""
    options = list(known)
    if near := difflib.get_close_matches(word, options, n=1):
        return tr('Did you mean "{word}"?', word=near[0])
    if not options:
        return tr("There is nothing to choose from.")
    return tr("Choose from: {options}.", options=", ".join([*options[:20], "…"] if len(options) > 20 else options))
