"""From an uploaded log to a test."""
