"""The page Access today: who is far from care now."""
