"""Helpers that start Chromium, WebKit and Firefox, and use the app in them as a person would."""
