"""A lab in which things are done in a random order, and what must be true of it after each."""
