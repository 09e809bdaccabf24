"""Tests of what happens to a finished result: it is approved, reported, invoiced and sometimes corrected."""
