"""Tests of work on many tins at once: scanning, the oven board, trays and paper sheets."""
