"""Tests that go through every route or every field, so that a new one is covered without being named."""
