"""Scanning, and the pages for many tins at once: ovens, trays and the paper sheet."""
