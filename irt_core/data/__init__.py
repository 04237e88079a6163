"""Measurements, where they came from, and which of their points are used."""
