"""The published conditioning, one module for each box of the workflow figure."""
