"""Home says by when each waiting sample should be started."""


def test_a_new_holding_time_moves_the_days_to_start_by(bench, manager):
    bench.sample()
    manager.get("/settings").press("Save", holding_days="2")
    assert "Start by 12 Mar 2026" in manager.get("/").text
