"""Logs and tables on their way in."""
