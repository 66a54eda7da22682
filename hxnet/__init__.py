"""Heat-exchanger networks."""
