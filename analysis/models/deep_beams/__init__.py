"""Deep beams with steel bars, after Lozano García (2012); see docs/methods/deep-beam-models.md."""
