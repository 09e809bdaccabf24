"""Bulk and dry density: its profile, the five routes to a volume, and the rules that judge them."""
