"""Reading outlines from tables, drawings, solids and measured traces."""
