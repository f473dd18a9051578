"""Beams with FRP bars, after Hinostroza Yucra (2018); see docs/methods/frp-models.md."""
