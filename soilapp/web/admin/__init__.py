"""Signing in, and the manager's pages for people, settings, profiles and devices."""
