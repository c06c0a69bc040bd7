"""What a tab is working on, what all tabs share, and how that is saved: pins, tabs and project files."""
