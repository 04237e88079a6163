"""`irt serve`, and everything that touches the whole process."""
