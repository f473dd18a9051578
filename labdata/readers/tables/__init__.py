"""Tables that people fill in, as opposed to a machine's log."""
