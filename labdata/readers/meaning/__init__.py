"""What a log's columns and titles mean, and the mapping that follows from that."""
