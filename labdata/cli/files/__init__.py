"""Subcommands that work on a file, with no server or database."""
