"""Oven-dry water content: its profiles, the facts of one test, and the rules that judge them."""
