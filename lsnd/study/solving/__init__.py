"""Solving a run's scenarios, and storing what comes back."""
