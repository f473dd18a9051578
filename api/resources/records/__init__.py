"""The laboratory's records."""
