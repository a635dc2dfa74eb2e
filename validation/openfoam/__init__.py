"""The exported wall, run in OpenFOAM."""
