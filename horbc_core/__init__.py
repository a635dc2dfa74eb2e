"""Shapes, the cell solver and wall models. Internal: the public API is `horbc`."""

__version__ = "0.1.0"
