"""Tests of the device's outbox in Chromium, through a link that can be cut."""
