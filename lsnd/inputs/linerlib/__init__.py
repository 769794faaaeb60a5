"""Importing the LINERLIB benchmark."""
