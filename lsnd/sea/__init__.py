"""Ports, sea routes and the miles that they sail in each emission control area."""
