"""Our method: a first plan, the search for better ones, and the proof of how good they are."""
