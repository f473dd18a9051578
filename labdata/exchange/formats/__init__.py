"""Writes tables and readings as CSV, xlsx, JSON and Parquet."""
