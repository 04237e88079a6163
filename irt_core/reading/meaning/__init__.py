"""The last stage of reading: from tables to measurements in SI units."""
