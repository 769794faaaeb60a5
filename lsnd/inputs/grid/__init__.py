"""Reading a grid of scenarios."""
