"""Answers that several resources give."""
