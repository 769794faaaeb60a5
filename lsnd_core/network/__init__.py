"""Many services that feed each other: their exact price, and the search for the best."""
