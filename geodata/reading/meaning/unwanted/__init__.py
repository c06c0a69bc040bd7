"""Rows that are probably not meant to be planned with: what is closed, not built yet, or no place of care."""
