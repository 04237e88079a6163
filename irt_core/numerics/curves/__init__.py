"""Smoothing of one real curve that may span many decades and change sign."""
