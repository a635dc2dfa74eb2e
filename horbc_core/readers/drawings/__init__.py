"""Drawings and solids."""
