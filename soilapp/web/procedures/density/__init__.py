"""The bench pages of a density test, from choosing the route to the result."""
