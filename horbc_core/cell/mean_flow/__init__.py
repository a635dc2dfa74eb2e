"""The cell with advection: waves on a mean flow, and the quadratic terms of the condition."""
