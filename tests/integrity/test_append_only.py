"""The database itself refuses to alter or delete a reading or an audit entry."""

import sqlite3

import pytest


@pytest.mark.parametrize(
    "sql",
    ["UPDATE readings SET value = '1'", "DELETE FROM readings", "UPDATE audit SET hash = ''", "DELETE FROM audit"],
)
def test_the_database_refuses_to_alter_readings_and_the_log(bench, sql):
    bench.filled()
    with pytest.raises(sqlite3.IntegrityError, match="never"):
        bench.db.run(sql)
