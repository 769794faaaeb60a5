"""The part of a page about one plan: its figures, services, profit and cargo."""
