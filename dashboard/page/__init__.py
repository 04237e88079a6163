"""The frame of the page, its store and what the views share."""
