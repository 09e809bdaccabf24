"""Tests of what all methods share: tins, specimens, typing a mass and its time, and abandoning a test."""
