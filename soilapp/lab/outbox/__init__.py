"""Placing a form that waited on a device, when the row ids in it may no longer mean what they did."""
