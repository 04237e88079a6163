"""The views of the page, one for each tab."""
