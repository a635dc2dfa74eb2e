"""The exported wall, run in spectral codes."""
