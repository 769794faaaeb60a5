"""The fast path for one service under the paper's model, and the paper's genetic algorithm."""
