"""What the forms of several kinds of analysis are built from."""
