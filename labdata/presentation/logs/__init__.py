"""Logs as they were read, before and after they become tests."""
