"""An ambiguity in a file, with the answers that would settle it."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from geodata.errors import InputError
from geodata.language.messages import compose, join, tr
from geodata.sources import DataSources, FileKind


@dataclass(frozen=True)
class Choice:
    """One answer. `changes` holds file options by name, and "columns.MEANING" for a column."""

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Fix:
    """What would settle a finding: changes to the options of one file, as in a `Choice`."""

    kind: FileKind
    label: str
    changes: Mapping[str, Any] = field(hash=False)

    @property
    def advice(self) -> str:
        return tr(
            "{label}: under [data.options.{kind}] in the scenario, set {lines}",
            label=self.label,
            kind=self.kind,
            lines=_as_toml(self.changes),
        )


@dataclass(frozen=True)
class TravelFix(Fix):
    """Its `changes` are to the travel settings instead."""

    @property
    def advice(self) -> str:
        return tr(
            "{label}: under [travel] in the scenario, set {lines}", label=self.label, lines=_as_toml(self.changes)
        )


class Question(InputError):  # noqa: N818  (it is put to the user, who did nothing wrong)
    """The file can be read in several ways. `text` says why, and the fault adds how to answer in a scenario."""

    def __init__(self, kind: FileKind, topic: str, text: str, choices: Iterable[Choice]) -> None:
        self.kind = kind
        self.topic = topic
        self.text = text
        self.choices = tuple(choices)
        answers = [
            compose("  {lines}  # {label}", lines=_as_toml(choice.changes), label=choice.label)
            for choice in self.choices[:12]
        ]
        advice = [tr("Answer under [data.options.{kind}] in the scenario:", kind=kind), *answers] if answers else []
        super().__init__(join("\n", [text, *advice]))

    def __reduce__(self) -> tuple[Any, ...]:
        return Question, (self.kind, self.topic, self.text, self.choices)


def _as_toml(changes: Mapping[str, Any]) -> str:
    lines = [f"{key} = {toml_value(value)}" for key, value in changes.items()]
    return reduce(lambda others, last: tr("{others} and {last}", others=others, last=last), lines) if lines else ""


def toml_value(value: object) -> str:
    """A value as a scenario file holds it, on one line."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{toml_value(key)} = {toml_value(part)}" for key, part in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def answered(sources: DataSources, kind: FileKind, changes: Mapping[str, Any]) -> DataSources:
    """The sources with a choice's changes made to the options of one file."""
    columns = {key.removeprefix("columns."): value for key, value in changes.items() if key.startswith("columns.")}
    others = {key: value for key, value in changes.items() if not key.startswith("columns.")}
    return sources.with_options(kind, **others, columns={**sources.options_for(kind).columns, **columns})
