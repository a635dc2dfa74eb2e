"""Measured surfaces."""
