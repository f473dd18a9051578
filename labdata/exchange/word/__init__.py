"""Blocks as a Word document."""

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
