"""`horbc export --target openfoam --case`: reading a case, and putting a wall into it."""
