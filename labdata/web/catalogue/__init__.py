"""Fibre and bar products."""
