"""Tests that a lab's records stay true to each other, and that tampering with them is found."""
