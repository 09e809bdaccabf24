"""A label printed in advance becomes the label of one sample."""

from soilapp.lab.samples import labels


def test_a_blank_label_offers_registration_once(bench, technician):
    bench.project()
    (label,) = labels.blanks(bench.lab, bench.do(labels.make_blanks, 1), 1)
    first = technician.get(f"/Q/{label.code}")
    second = technician.get(f"/Q/{label.code}")
    first.press("Receive", project="1", location="TP1")
    assert "is taken" in second.press("Receive", project="1", location="TP2").problem
    assert technician.get(f"/Q/{label.code}").path == "/samples/1/specimen"
