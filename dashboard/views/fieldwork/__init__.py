"""A plan as those who carry it out read it: timetables, dated calendars, what holidays change, and the budget."""
