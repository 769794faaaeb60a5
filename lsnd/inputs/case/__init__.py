"""Reading a case, and a plan to price on it."""
