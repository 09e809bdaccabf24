"""Tests of the steps of a water content test, from the empty tin to the result."""
