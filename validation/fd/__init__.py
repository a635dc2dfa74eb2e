"""The exported wall, run in finite-difference codes."""
