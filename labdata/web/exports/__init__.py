"""Reports, labels and archives."""
