"""Tests of what every area uses: the audit log, search, saving a form once, and the static files."""
