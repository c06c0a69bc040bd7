"""Running solves: in this process or in warm worker processes, with their queue and the plans already known."""
