"""A case, a scenario and a plan: frozen data, and no algorithm."""
