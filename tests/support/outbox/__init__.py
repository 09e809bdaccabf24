"""Helpers for work that waits on a device: its outbox with and without a browser, and a link that can be cut."""
