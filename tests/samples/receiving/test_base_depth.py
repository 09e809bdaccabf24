"""A sample that was taken over a range of depths keeps its base, from wherever it came in to wherever it goes out."""

import csv
import io
from decimal import Decimal
from xml.etree import ElementTree

import pydiggs
import pytest

from soilapp.exchange.incoming.any_file import parse_file
from soilapp.exchange.incoming.parsed_file import Choices
from soilapp.lab.bench import sample_names
from soilapp.lab.samples import projects
from tests.support.exports import DIGGS, checked_ags
from tests.support.office import amend, import_sheet, issue, pdf_text

IN_FEET = """"GROUP","SAMP"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SAMP_BASE"
"UNIT","","ft","","","","ft"
"DATA","B-1","8.50","1","U","","10.10"
"DATA","B-1","12.00","2","D","",""
"""


def depths(bench):
    return [(row["depth_m"], row["base_m"]) for row in bench.db.all("SELECT * FROM samples ORDER BY id")]


def ranged(bench):
    return bench.sample(depth_m=Decimal("1.5"), base_m=Decimal("1.95"), type="U", ref="2")


@pytest.mark.parametrize(("address", "button"), [("/samples/new?project=1", "Receive"), ("/field", "Keep this sample")])
def test_a_form_takes_a_range_and_refuses_one_that_is_upside_down(bench, technician, address, button):
    bench.project()
    address, values = technician.get(address).prepare(button, project="1", location="BH1", depth="1.95-1.5")
    values["csrf_token"] = technician.token()
    assert "the base is above the top" in technician.post(address, values).problem
    values["depth"] = "1,5 to 1,95"
    assert "BH1 · 1.50–1.95 m" in technician.post(address, values).text
    assert depths(bench) == [(1.5, 1.95)]


def test_correcting_something_else_leaves_the_range_as_it_was_given(bench, technician):
    project_id = bench.do(projects.add, "J1", depth_unit="ft")
    bench.sample(project_id=project_id, depth_m=Decimal("1.5"), base_m=Decimal("1.95"))
    page = technician.get("/samples/1/correct")
    assert page.value("depth") == "4.92–6.40"
    page.press("Save", ref="9", reason="Typo")
    assert depths(bench) == [(1.5, 1.95)]


@pytest.mark.parametrize(
    ("base_m", "typed", "was", "now"),
    [(None, "1.5-2", "1.50 m", "1.50–2.00 m"), (Decimal("1.95"), "1.5", "1.50–1.95 m", "1.50 m")],
)
def test_a_corrected_base_ends_the_approval_and_the_amendment_names_it(bench, reviewer, base_m, typed, was, now):
    test = bench.approved(sample_id=bench.sample(depth_m=Decimal("1.5"), base_m=base_m))
    issue(reviewer)
    page = reviewer.get("/samples/1/correct").press("Save", depth=typed, reason="From the driller's log")
    assert f"depth from “{was}” to “{now}”" in page.text
    assert "1 result is no longer approved" in page.text
    bench.approve(test)
    amendment = pdf_text(amend(reviewer))
    assert was in amendment
    assert now in amendment


@pytest.mark.parametrize("name", ["BH1 1.5", "bh1 1.5-1.95 U2", "BH1 · 1.50–1.95 m · U2", "BH1 1,5 to 1,95 m"])
def test_a_paper_sheet_may_name_a_sample_by_its_range(bench, name):
    sample_id = ranged(bench)
    assert sample_names.find(bench.lab, name, 1)["id"] == sample_id


def test_every_export_has_the_base(bench, technician, tmp_path):
    bench.approved(sample_id=ranged(bench))
    bench.sample(depth_m=Decimal(3))

    groups = checked_ags(technician.get("/projects/1/export.ags").data, tmp_path)
    assert groups["SAMP"][["SAMP_TOP", "SAMP_BASE"]].values.tolist() == [["1.50", "1.95"], ["3.00", ""]]

    path = tmp_path / "out.xml"
    path.write_bytes(technician.get("/projects/1/export.diggs").data)
    assert pydiggs.validator(str(path), output_log=False).schema_check() is True
    places = ElementTree.parse(path).iter(f"{DIGGS}samplingLocation")
    assert ["".join(place.itertext()).strip() for place in places] == ["1.50 1.95", "3.00"]

    table = technician.get("/projects/1/export.csv").data
    rows = csv.DictReader(io.StringIO(table.decode("utf-8-sig")))
    assert [(row["Depth, m"], row["Depth to base, m"]) for row in rows] == [("1.50", "1.95"), ("3.00", "")]
    for form in ("ags", "csv", "xlsx"):
        exported = technician.get(f"/projects/1/export.{form}").data
        again = parse_file(exported, Choices(kind="samples"), bench.folder.profiles)
        assert [sample.base_m for sample in again.samples] == [Decimal("1.95"), None]


def test_a_base_in_feet_goes_back_to_the_client_in_feet(bench, technician, tmp_path):
    import_sheet(bench, IN_FEET)
    assert depths(bench) == [(2.5908, 3.0785), (3.6576, None)]
    groups = checked_ags(technician.get("/projects/1/export.ags").data, tmp_path)
    assert groups["SAMP"].SAMP_BASE.tolist() == ["10.10", ""]


@pytest.mark.parametrize(
    "table",
    [
        "Hole,Depth (m)\nBH1,1.524-3.048",
        "Hole;From (m);To (m)\nBH1;1,524;3,048",
        "Hole,Top (ft),Bottom\nBH1,5,10",
        "Hole\tDepth\nBH1\t5'-0\" to 10'",
        "Hole,Depth (m),Base depth (m),tin_g,wet_g,dry_g\nBH1,1.524,3.048,20,145,120",
    ],
)
def test_a_table_gives_a_base_in_a_column_or_in_a_range(bench, table):
    import_sheet(bench, table)
    assert depths(bench) == [(1.524, 3.048)]


def test_a_row_whose_base_is_above_its_top_is_refused(bench):
    parsed = parse_file(b"Hole,Top (m),Base (m)\nBH1,2,1\nBH1,2,3", Choices(), bench.folder.profiles)
    assert [(row.line, "base is above the top" in row.why) for row in parsed.refused] == [(2, True)]


def test_an_ags_sample_whose_base_is_above_its_top_comes_in_without_it(bench):
    parsed = parse_file(IN_FEET.replace("10.10", "0.00").encode(), Choices(), bench.folder.profiles)
    assert [sample.base_m for sample in parsed.samples] == [None, None]
    assert any("Ignored: SAMP_BASE" in note and "lines 4" in note for note in parsed.notes)
