"""Tests of the `soilapp` command and app.py, each run in a process of its own."""
