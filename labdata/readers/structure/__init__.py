"""Finds a log's tables in a grid: their headers, columns, specimens and stray rows."""
