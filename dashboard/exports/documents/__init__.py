"""Reports and field sheets: what they say, and how PDF, Word and HTML set it."""
