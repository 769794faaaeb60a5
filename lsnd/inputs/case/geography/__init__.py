"""Fills a draft in from the gazetteer and the sea lanes."""
