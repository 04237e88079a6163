"""Many samples side by side: one table, limits, a reference sample, and a series."""
