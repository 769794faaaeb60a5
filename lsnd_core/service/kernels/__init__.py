"""The compiled rotation search and the exact pricing under it."""
