"""From a file to measurements, a folder for each stage: cells, tables, meaning."""
