"""Receiving one sample or a list, and the depths that they are given."""
