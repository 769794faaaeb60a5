"""What differs between two runs, and why their profits do."""
