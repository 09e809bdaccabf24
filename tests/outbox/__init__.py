"""Tests of how the server takes forms that a device kept and sent later. The device's side is in browser/outbox."""
