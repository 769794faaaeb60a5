"""Stored runs and their inputs."""
