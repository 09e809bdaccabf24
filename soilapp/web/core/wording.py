"""Counts in words, for views and templates alike."""

from soilapp.lab.core import paging


def counted(total: int) -> str:
    """A count, with a plus sign if counting stopped short of the end."""
    if total > paging.COUNTED_TO:
        return f"{paging.COUNTED_TO}+"
    return str(total)


def plural(total: int, noun: str) -> str:
    """A count with its noun, such as `1 tin` or `3 tins`."""
    if total == 1:
        return f"1 {noun}"
    return f"{counted(total)} {noun}s"
