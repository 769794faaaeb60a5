"""Fuels and the law: the figures that lsnd knows, what a case adds to them, and their checks."""
