"""The readings behind series and tests."""
