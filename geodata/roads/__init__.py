"""From road lines as delivered to a repaired network, and the shortest ways across it."""
