"""A package for each method, with the bench pages of its test."""
