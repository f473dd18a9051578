"""A campaign as an .eln file, and back. See docs/guide/archives.md."""
