"""Tests of correcting a record. A correction reaches everything that stood on the mistake."""
