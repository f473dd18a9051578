"""Signing in, accounts and people."""
