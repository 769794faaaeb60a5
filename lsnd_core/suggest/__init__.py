"""The best single changes to today's services."""
