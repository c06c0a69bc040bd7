"""What outlives a tab: copies of data files, pinned plans, the last work, and project files."""
