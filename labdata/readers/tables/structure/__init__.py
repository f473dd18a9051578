"""Finds the table in a sheet: its headings, its rows, and what only stands beside it."""
