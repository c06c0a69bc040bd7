"""A tiny planner, which tests/planning/planners/test_adding.py adds: the one village that is nearest to everybody."""
