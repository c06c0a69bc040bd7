"""One module a command, each with `HELP`, `add_arguments(parser)` and `run(arguments)`.

All are imported to build the help text, so they import what is slow only inside `run`.
"""

NAMES = ("access", "example", "export", "fronts", "inspect", "matrix", "prepare", "solve", "sweep")
