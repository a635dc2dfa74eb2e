"""The exported wall, run in Dedalus."""
