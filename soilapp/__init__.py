"""Oven-dry water content and density for soil laboratories.

The commands, the routes and the printed labels are the public surface. The modules are not.
"""

__version__ = "1.0.0"
