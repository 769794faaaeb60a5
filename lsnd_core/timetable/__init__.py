"""Ties go to the customer: what is left to choose in a plan whose profit does not depend on time."""
