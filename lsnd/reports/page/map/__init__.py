"""Services drawn along sea routes on a map of the world."""
