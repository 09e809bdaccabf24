"""Samples are moved to a shelf by scanning it and then them."""


def test_a_shelf_then_samples_moves_them(bench, technician):
    first = bench.sample()
    second = bench.sample()
    technician.get(f"/samples/{first}/move").press("Move", shelf="Rack 4")
    technician.scan(bench.code("shelf", 1)).press("Move", sample=bench.code("sample", second))
    assert bench.db.column("SELECT shelf_id FROM samples") == [1, 1]
