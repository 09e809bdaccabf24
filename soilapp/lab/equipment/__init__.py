"""Instruments, their checks and calibrations, and whether each was fit at the time of a reading."""
