"""Subcommands that bring a campaign's data in or out."""
