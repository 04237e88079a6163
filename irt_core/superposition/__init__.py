"""From isotherms to one frequency sweep, by time–temperature superposition."""
