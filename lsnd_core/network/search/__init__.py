"""Which services to run: annealing and breeding."""
