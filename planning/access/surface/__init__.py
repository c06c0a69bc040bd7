"""The travel time surface: a grid of the ground, the roads over it, and the search across both."""
