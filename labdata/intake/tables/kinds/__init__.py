"""One module for each kind of spreadsheet: its columns, and how its rows become records."""
