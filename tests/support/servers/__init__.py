"""Helpers for a real server or command in a process of its own: starting it, talking to it, and restoring its lab."""
