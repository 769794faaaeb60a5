"""Diff, replay and verify."""
