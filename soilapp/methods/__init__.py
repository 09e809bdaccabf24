"""The standards, and nothing else: pure functions on `Decimal`, with no Flask, SQLite or clock.

Each test method is a package, with its rules, profiles and worked cases. `catalogue` lists them, and `method` says what
an entry holds. The other modules are rules that no one method owns.
"""
