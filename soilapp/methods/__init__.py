"""The standards, as pure functions on Decimal. No Flask, SQLite or clock."""
