"""Tests of issuing and amending reports, and that a report says only what someone observed."""
