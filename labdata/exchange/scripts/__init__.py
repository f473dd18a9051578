"""An analysis as its rows and a script that gives its numbers again."""
