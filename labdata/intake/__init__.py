"""The way in: machine logs, tables and photos."""
