"""Results and projects as files."""
