"""How many people each village has: from its own columns, or joined from a second table."""
