"""Deciding under whom, and where, a form that is held on a device may be saved."""
