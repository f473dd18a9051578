"""Many records at once: planned in memory with the checks of a single one, written and undone whole."""
