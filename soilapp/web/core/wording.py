"""Counts in words, for views and templates alike."""

from soilapp.lab.core import paging


def counted(total: int) -> str:
    return f"{paging.COUNTED_TO}+" if total > paging.COUNTED_TO else str(total)


def plural(total: int, noun: str) -> str:
    return f"{counted(total)} {noun}{'' if total == 1 else 's'}"
