"""A prediction model's calculation and drawing."""
