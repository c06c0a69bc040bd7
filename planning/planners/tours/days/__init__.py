"""Working days: whether a tour fits them, and how its stops and stays fall into them."""
