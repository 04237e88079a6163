"""A Prony series as the material card of a simulation program."""
