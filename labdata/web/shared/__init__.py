"""What the pages of all subjects are built from."""
