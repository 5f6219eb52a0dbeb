"""Road networks and positions on the globe."""
