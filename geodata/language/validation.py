"""Pydantic's faults as messages that can be translated."""

from collections.abc import Mapping
from typing import Any

from geodata.language.messages import Message, compose, in_english, tr


def fault_words(fault: Mapping[str, Any]) -> str:
    """One of pydantic's faults: the very message that a validator raised, so that it can still be translated."""
    raised: tuple[object, ...] = getattr(fault.get("ctx", {}).get("error"), "args", ())
    words: str = (
        raised[0] if len(raised) == 1 and isinstance(raised[0], str) else fault["msg"].removeprefix("Value error, ")
    )
    return words


def advice_for(fault: Mapping[str, Any]) -> str:
    """A sentence on what the value should be. Rare faults keep pydantic's English."""
    if advice := _kind_wanted(fault["type"]) or _limit_passed(fault["type"], fault.get("ctx", {})):
        return advice
    words = fault_words(fault)
    if not isinstance(words, Message):
        words = words.replace("Input should", "It should")
    return words if in_english(words).endswith(".") else compose("{words}.", words=words)


def _kind_wanted(kind: str) -> str:
    match kind:
        case "dict_type" | "model_type":
            return tr("It should be a table, under its own [heading].")
        case "list_type" | "tuple_type":
            return tr('It should be a list in brackets, such as ["a", "b"].')
        case "path_type":
            return tr("It should be the name of a file, in quotes.")
        case "string_type":
            return tr("It should be text, in quotes.")
        case "float_parsing":
            return tr("It should be a number, with a point for decimals.")
        case "float_type":
            return tr("It should be a valid number.")
        case "finite_number":
            return tr("It should be a finite number.")
        case "int_type" | "int_parsing" | "int_from_float":
            return tr("It should be a whole number.")
        case "bool_parsing" | "bool_type":
            return tr("It should be true or false.")
    return ""


def _limit_passed(kind: str, limits: Mapping[str, Any]) -> str:
    match kind:
        case "greater_than":
            return tr("It should be greater than {limit:.15g}.", limit=limits["gt"])
        case "greater_than_equal":
            return tr("It should be greater than or equal to {limit:.15g}.", limit=limits["ge"])
        case "less_than":
            return tr("It should be less than {limit:.15g}.", limit=limits["lt"])
        case "less_than_equal":
            return tr("It should be less than or equal to {limit:.15g}.", limit=limits["le"])
        case "string_too_long":
            return tr("It should have at most {limit} characters.", limit=limits["max_length"])
        case "too_long":
            return tr("It should have at most {limit} items.", limit=limits["max_length"])
        case "literal_error":
            return tr("It should be {choices}.", choices=_choices(limits["expected"]))
    return ""


def _choices(expected: str) -> str:
    """From pydantic's `'a', 'b' or 'c'`."""
    others, _, last = expected.rpartition(" or ")
    return tr("{one} or {other}", one=others, other=last) if others else last
