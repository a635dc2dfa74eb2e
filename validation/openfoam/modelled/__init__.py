"""turbulentRibletWall in flows with modelled turbulence."""
