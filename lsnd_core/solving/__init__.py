"""What the rest of lsnd may ask of a solver, and how each of the two answers."""
