"""The wall for OpenFOAM."""
