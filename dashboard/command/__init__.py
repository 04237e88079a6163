"""The `irt` command."""
