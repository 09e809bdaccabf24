"""Tests of instruments, their checks and temperatures, and what those mean for a result."""
