"""Tests of what the home page tells people to do next."""
