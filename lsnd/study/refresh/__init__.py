"""Solving again at new prices, and deciding whether to change the plan."""
