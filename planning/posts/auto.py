"""The usual method."""

from planning.posts.paper import solve

__all__ = ["solve"]
