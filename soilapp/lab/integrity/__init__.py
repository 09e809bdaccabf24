"""Keeping everything that is derived true: after each action, after an upgrade, and when `verify` asks."""
