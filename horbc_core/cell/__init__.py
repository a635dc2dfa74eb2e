"""The Stokes problem over one riblet period, by high-order finite elements."""
