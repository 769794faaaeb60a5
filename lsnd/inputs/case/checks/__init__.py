"""What a case's tables must agree on, and what looks like a mistake."""
