"""The search for plans: local search over the set of posts, from random starts."""
