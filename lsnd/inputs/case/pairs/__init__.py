"""Tables with a value for each pair of ports."""
