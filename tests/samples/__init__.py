"""Tests of receiving, storing and disposing of samples, and of their photos and rapid values."""
