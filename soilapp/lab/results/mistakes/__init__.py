"""Mistakes and changes of mind about samples, locations, projects and what is to be tested. Each has a way back."""
