"""The part of a page about a grid of scenarios."""
