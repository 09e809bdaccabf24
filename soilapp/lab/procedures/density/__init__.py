"""The density test: its steps, its facts and its statement."""
