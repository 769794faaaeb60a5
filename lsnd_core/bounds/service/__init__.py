"""Branch and cut for one service."""
