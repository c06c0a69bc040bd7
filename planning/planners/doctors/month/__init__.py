"""The month of half-days: the patterns that visits follow, the names of its times, and the drives that it implies."""
