"""What people do in the lab, a function each, with its SQL.

A function that takes a `Lab` reads. One that takes an `Action` writes, and is run through `perform`. The folders are
areas of the work, and docs/architecture.md gives the order in which they may import each other.
"""
