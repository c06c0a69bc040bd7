"""The Compare page: plans side by side."""
