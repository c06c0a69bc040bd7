"""Invented teams on a straight road, with places 10 km and 20 minutes apart. Place 0 is the base."""

from dataclasses import replace
from datetime import date

import numpy as np

from geodata.travel.tables import Travel
from planning.contract.field_settings import CalendarSettings
from planning.contract.work import Staff, Team, Transport, WorkDay, stay, timed

_KM = 10.0 * abs(np.arange(8)[:, None] - np.arange(8))
ROAD = Travel(_KM, _KM / 30, _KM)


def march(day):
    """The 1st is a Monday."""
    return date(2027, 3, day)


def calendar(*holidays, start=1, **settings):
    return CalendarSettings(start=march(start), holidays=[march(day) for day in holidays], **settings)


def team(villages, *, sleeps_out=False, first_day=0):
    """One village a day, for an hour."""
    days, here = [], 0
    for number, village in enumerate(villages):
        away = sleeps_out and number < len(villages) - 1
        stays = [replace(stay(village, 60), villages=(village,)), *([] if away else [stay(0)])]
        days.append(WorkDay(first_day + number, here, timed(ROAD, here, stays), away))
        here = days[-1].end
    return Team("Team", 0, Staff.MOBILE_TEAM, Transport.VEHICLE, tuple(days))
