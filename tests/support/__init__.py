"""Helpers that tests share. Those that act on a lab are here; the rest are in the folders below."""
