"""The manual, which is installed with the page so that it works offline."""
