"""What solvers share: the search's clock, HiGHS and compiling. Nothing here knows any one planner."""
