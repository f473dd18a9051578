"""The way back: removes an upload, a mistaken draft or a whole campaign. See docs/guide/records.md."""
