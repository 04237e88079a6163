"""The slope sum, its grids and the smoothing of curves. Nothing here knows any rheology."""
