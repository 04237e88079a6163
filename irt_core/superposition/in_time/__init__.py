"""Isotherms in time: relaxation, step-strain and creep tests at several temperatures."""
