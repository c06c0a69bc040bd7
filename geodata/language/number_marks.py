"""The reader's marks in numbers, for the scripts that write numbers in the browser."""

from geodata.language.messages import compose


def number_marks() -> dict[str, str]:
    """The same as messages use, under the names that d3-format gives them."""
    thousands, decimal = filter(None, compose("{number:,.1f}", number=1111.1).split("1"))
    return {"thousands": thousands, "decimal": decimal}
