"""What a leg, a call and a ship cost a solver. Solvers get all their prices here."""
