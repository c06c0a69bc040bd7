"""Counts that this planner's messages share."""

from geodata.language.messages import trn


def clinics_words(count: int) -> str:
    return trn("{count:,.0f} clinic", "{count:,.0f} clinics", count)


def consultations_words(count: float) -> str:
    return trn("{count:,.0f} consultation", "{count:,.0f} consultations", count)


def days_words(count: int) -> str:
    return trn("{count:,.0f} day", "{count:,.0f} days", count)


def patients_words(count: float) -> str:
    return trn("{count:,.0f} patient", "{count:,.0f} patients", count)
