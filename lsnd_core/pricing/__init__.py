"""The independent checker: what a plan earns, and which rules it breaks."""
