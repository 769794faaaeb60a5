"""A bound on the profit of any network."""
