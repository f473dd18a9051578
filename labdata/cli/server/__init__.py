"""Subcommands that run and look after an installation."""
