"""A scan leads to the next step for what was scanned, wherever it is typed."""

from tests.support.visitor import Visitor


def test_a_busy_tin_is_explained_and_the_answers_are_kept(bench, technician):
    bench.started()
    page = technician.scan(bench.code("sample", bench.sample())).press("Use this tin", tin="1", position="top")
    assert "Tin 1 holds a specimen" in page.problem
    assert page.value("tin") == "1"
    assert page.value("position") == "top"


def test_an_unknown_code_is_explained(bench, technician):
    bench.started()
    assert "Nothing here has the code or tin number “77”" in technician.scan("77").problem


def test_a_label_leads_through_sign_in_to_the_next_step(app, bench):
    bench.cooled()
    page = (
        Visitor(app)
        .get(f"/Q/{bench.code('container', 1)}")
        .press("Sign in", login="Technician ", password="correct horse")
    )
    assert "Weigh it with the dry soil" in page.text


def test_linked_barcodes_old_addresses_and_mistyped_codes(bench, technician):
    bench.started()
    code = bench.code("container", 1)
    technician.get("/tins/1").follow("Link a barcode").press("Link", barcode="lab-000042")
    for text in ("LAB-000042", f"https://old.example:9000/q/{code.lower()}", f"{code[:4]}-{code[4:]}", "Tin 1"):
        assert technician.scan(text).path == "/determinations/1"
    mistyped = code[:7] + ("2" if code[7] != "2" else "3")
    assert "fails its check" in technician.scan(mistyped).problem


def test_a_scan_in_the_mass_field_is_a_scan_even_when_it_is_all_digits(bench, technician):
    first = bench.started()
    bench.started()
    technician.get("/barcodes/container/2").press("Link", barcode="1450")
    for fields in (
        {"mass": "1450"},
        {"mass": "121450", "burst": "1450"},
        {"mass": f"14HTTP://X/Q/{bench.code('container', 2)}"},
    ):
        assert technician.scan("1").press("Save", **fields).path == "/determinations/2"
    assert "Nothing here has the code" in technician.scan("1").press("Save", mass="1451", burst="1451").problem
    assert bench.status(first) == "moist"
