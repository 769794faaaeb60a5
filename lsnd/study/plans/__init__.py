"""Plans, to and from the warehouse's rows."""
