"""The study's own methods, for comparison."""
