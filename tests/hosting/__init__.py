"""Tests of running the server: start-up, HTTPS, backups, and faults such as a kill or a full disk."""
