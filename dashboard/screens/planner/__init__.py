"""The page that every planner shares. It knows a planner only by its settings and its description."""
