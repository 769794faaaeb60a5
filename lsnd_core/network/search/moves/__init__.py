"""The compiled moves that change a network."""
