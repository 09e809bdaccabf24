"""A made-up lab with work at every stage, built through the same actions as a real one."""

from soilapp.demo.story import fill

__all__ = ["fill"]
