"""The database file: connections, transactions, migrations and the audit chain."""
