"""A sweep that runs unattended: area by area, on many cores or computers, and through interruptions."""
