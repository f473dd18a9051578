"""Each record and result as blocks, by subject. Pages and reports draw these."""
