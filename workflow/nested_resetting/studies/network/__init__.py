"""A network from the user's own file."""
