"""The first stage of reading: from bytes to sheets of cells."""
