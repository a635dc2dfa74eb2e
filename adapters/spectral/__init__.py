"""The wall for spectral codes."""
