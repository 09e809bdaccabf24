"""Tests of setting a lab up, its people, their passwords, PINs and sign-ins, and its own profiles."""
