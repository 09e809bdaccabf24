"""Tests of voiding, renaming, moving, cancelling, asking for more and closing, and of undoing each."""
