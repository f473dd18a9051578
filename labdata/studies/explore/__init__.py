"""Rows of one campaign or several, chosen and filtered. A view is its query string."""
