"""The pages for instruments and their checks."""
