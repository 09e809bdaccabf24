"""Tests of the steps of a density test, and of its link to a water content."""
