"""From a case and a grid to the scenarios to solve."""
