"""Tensile laws of prisms and mixes."""
