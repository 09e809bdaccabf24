"""Tests of how far work has got, and of the pages of projects that show it."""
