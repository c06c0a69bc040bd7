"""The Data page: the user's own files, how they are read, and the check."""
