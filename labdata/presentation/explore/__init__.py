"""A view of the explorer as tables and charts."""
