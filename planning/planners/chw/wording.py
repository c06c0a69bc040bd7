"""Counts that this planner's messages share."""

from geodata.language.messages import trn


def workers_words(count: int) -> str:
    return trn("{count:,.0f} health worker", "{count:,.0f} health workers", count)


def supervisors_words(count: int) -> str:
    return trn("{count:,.0f} supervisor", "{count:,.0f} supervisors", count)


def days_words(count: int) -> str:
    return trn("{count:,.0f} day", "{count:,.0f} days", count)
