"""Rules for crack maps, whichever way they are entered."""
