"""Tests of the standards' rules and arithmetic, below, at and above each limit. They need no lab."""
