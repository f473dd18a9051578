"""Uploading logs, and making tests of them."""
