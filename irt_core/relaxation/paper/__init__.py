"""The published conditioning, one module for each box of the paper's workflow (Fig. 1)."""
