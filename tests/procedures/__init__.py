"""Tests of each method's own steps, with a folder for each method. Their arithmetic is tested in tests/methods."""
