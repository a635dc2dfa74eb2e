"""The wall for Dedalus."""
