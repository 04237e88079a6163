"""The plots: on the page, in print and in the report."""
