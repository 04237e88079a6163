"""File formats. The numerics never import this package."""
