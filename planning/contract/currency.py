"""The currency in which a plan's costs are shown. It is only a label: nothing is ever converted."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

from geodata.language.messages import compose, join, tr
from planning.contract.evaluation import Figure

_currency: ContextVar[str] = ContextVar("currency", default="")


@contextmanager
def in_currency(currency: str) -> Iterator[None]:
    """What `priced` and `cost_heading` make inside this has the currency."""
    token = _currency.set(currency)
    try:
        yield
    finally:
        _currency.reset(token)


def priced(amount: float, spec: str = ",.0f") -> str:
    """An amount for a sentence, such as "1,200 INR"."""
    number, currency = compose(f"{{amount:{spec}}}", amount=amount), _currency.get()
    return tr("{amount} {currency}", amount=number, currency=currency) if currency else number


def cost_heading(words: str) -> str:
    """The heading of a column or an axis of costs, such as "Cost (INR)"."""
    currency = _currency.get()
    return compose("{words} ({currency})", words=words, currency=currency) if currency else words


def with_currency(figure: Figure, currency: str) -> Figure:
    return replace(figure, unit=join(" ", [currency, figure.unit])) if figure.money and currency else figure
