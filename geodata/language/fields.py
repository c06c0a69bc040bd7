"""A message as a field of a stored model."""

from typing import Annotated

from pydantic import PlainSerializer, ValidatorFunctionWrapHandler, WrapValidator

from geodata.language.messages import Message, in_english


def _kept(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    return value if isinstance(value, Message) else validate(value)


# It can still be translated while it is in memory, and is written to files in English.
MessageField = Annotated[str, WrapValidator(_kept), PlainSerializer(in_english, return_type=str)]
