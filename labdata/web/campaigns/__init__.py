"""Campaigns, their dashboard and their table."""
