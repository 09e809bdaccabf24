"""Guided, oven-dry water content and other tests for soil laboratories. docs/architecture.md is the map of the code."""

from soilapp import compat

__version__ = "1.0.0"

compat.install()
