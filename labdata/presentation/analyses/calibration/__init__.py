"""How a stored calibration is shown."""
