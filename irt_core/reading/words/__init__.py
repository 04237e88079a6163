"""The names, units and numerals that every stage of reading looks up."""
