"""Seasonal posts: where to open posts, and in which seasons to operate them, for people who move."""
