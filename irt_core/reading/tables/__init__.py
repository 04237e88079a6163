"""The second stage of reading: from cells to tables of numbers with their headers."""
