"""Access as figures, sentences and tables, in the forms that a plan describes itself in."""
