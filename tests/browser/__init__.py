"""Tests that drive Chromium, for what needs scripts, layout or a camera."""
