"""A method that soilapp has never heard of works everywhere, with no edit to the product.

The toy is a bar of paste that shrinks as it dries. It has a reading of its own, and two tins of the paste as parts.
It is also the shortest example of what a method needs: see "Adding a test method" in docs/architecture.md.
"""

import csv
import io
from dataclasses import dataclass
from decimal import Decimal
from statistics import mean
from typing import Literal
from xml.etree import ElementTree

import openpyxl
import pydiggs
import pytest
from flask import Blueprint, url_for

from soilapp.errors import Refusal
from soilapp.exchange.incoming import scheduled_tests
from soilapp.lab.admin import profiles
from soilapp.lab.determinations import determinations, readings, specimens
from soilapp.lab.equipment import doubts
from soilapp.lab.integrity import verification
from soilapp.lab.procedures import common
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.procedure import Procedure, Progress
from soilapp.lab.procedures.registry import PROCEDURES
from soilapp.lab.procedures.statement import Chart
from soilapp.lab.procedures.water_content import as_part
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.samples import project_profiles, soil_answers
from soilapp.methods import catalogue, profile_file
from soilapp.methods.findings import Finding
from soilapp.methods.method import (
    AgsGroup,
    DepthPlot,
    DiggsProperty,
    Method,
    Quantity,
    ReadingKind,
    Role,
    Stage,
    WorkList,
)
from soilapp.methods.worked_cases import Outcome
from soilapp.store import tables
from soilapp.text.rounding import to_step
from soilapp.web.core import access, current
from soilapp.web.core.fields import Form, Number, Text
from soilapp.web.core.method_pages import MethodPages
from soilapp.web.core.pages import form_page, redirect
from soilapp.web.procedures.registry import PAGES
from tests.support import office
from tests.support.bench import BALANCE, REVIEWER, mass
from tests.support.exports import DIGGS, checked_ags
from tests.support.pdf import text_of
from tests.support.visitor import app_for

# The standard. This part would be `methods/shrinkage/`.

PROFILE = """
method = "shrinkage"
name = "Toy standard 1"
claims_conformity = true
mould_mm = 140
most_percent = 25
"""


@dataclass(frozen=True, kw_only=True)
class ShrinkageProfile:
    method: Literal["shrinkage"]
    name: str
    claims_conformity: bool
    mould_mm: Decimal
    most_percent: Decimal


def shrinkage_percent(mould_mm, bar_mm):
    return 100 * (mould_mm - bar_mm) / mould_mm


def worked_cases():
    got = to_step(shrinkage_percent(Decimal(140), Decimal(126)), 1)
    return [Outcome("S01", "shrinkage: a bar that loses a tenth", expected="10", got=got)]


PASTE = Role(key="paste", name="Paste", stands_alone=False, waived=frozenset({"below_minimum_mass"}))
SHRINKAGE = Quantity(
    key="shrinkage",
    label="Linear shrinkage",
    unit="%",
    plot=DepthPlot("Linear shrinkage, %", least_span=5),
    ags_heading="LLIN_LS",
    ags_decimals=0,
    diggs=DiggsProperty("shrinkage", "Shrinkage"),
)
PASTE_WATER = Quantity(key="paste_water", label="Water in the paste", unit="%")


def catalogue_entry(profile_path):
    return Method(
        key="shrinkage",
        name="Shrinkage",
        short_name="Shrinkage",
        symbol="LS",
        profile_type=ShrinkageProfile,
        profiles={"toy": profile_path},
        worked_cases=worked_cases,
        is_scheduled_as=lambda name: "shrinkage" in name.words,
        readings=(ReadingKind("bar", "Dry bar", "mm", allowed=("50", "200")),),
        stages=(Stage("bar", "Measure the bar", WorkList.WEIGH),),
        roles=(PASTE,),
        quantities=(SHRINKAGE, PASTE_WATER),
        ags_group=AgsGroup("LLIN", ("LLIN_LS", "LLIN_REM", "LLIN_METH", "LLIN_LAB", "LLIN_DEV")),
        diggs_procedure="LinearShrinkageTest",
    )


# The procedure. This part would be `lab/procedures/shrinkage/`.


@dataclass(frozen=True)
class Case:
    determination: dict
    profile: ShrinkageProfile
    history: list
    tins: list
    bar_mm: Decimal | None
    values: dict
    findings: tuple


def examine(lab, determination_id):
    determination = lab.get(tables.DETERMINATIONS, determination_id)
    profile = profiles.frozen_as(lab, ShrinkageProfile, determination["rules_id"])
    history = readings.history(lab, determination_id)
    tins = as_part.tins_of(lab, determination)
    bar = readings.standing(history).get(("bar", 0))
    bar_mm = readings.value_of(bar) if bar else None
    values = {}
    findings = as_part.deviations_of(tins)
    if bar_mm:
        percent = shrinkage_percent(profile.mould_mm, bar_mm)
        values[SHRINKAGE.key] = to_step(percent, 1)
        if percent > profile.most_percent:
            findings.append(Finding("cracked", "deviation", "The bar shrank by more than a quarter."))
    water_contents = [tin.dried.assessment.water_content for tin in tins if tin.dried]
    if water_contents:
        values[PASTE_WATER.key] = to_step(mean(water_contents), "0.1")
    return Case(determination, profile, history, tins, bar_mm, values, tuple(findings))


def statement_of(lab, case):
    statement = common.common(lab, case.determination, case.profile, case.history, case.findings)
    statement["result"] = case.values.get(SHRINKAGE.key)
    statement["figures"] = common.as_figures(case.values, deviates=bool(case.findings))
    as_part.add_tins(lab, statement, case.tins)
    if case.bar_mm:
        mould_mm = case.profile.mould_mm
        statement["working"] = [["Length lost", f"{mould_mm} − {case.bar_mm}", f"{mould_mm - case.bar_mm} mm"]]
        chart = Chart(
            title="The bar's length",
            x_label="Days of drying",
            y_label="Length, mm",
            x_least_span=1,
            y_least_span=10,
            points=[[0, float(mould_mm)], [1, float(case.bar_mm)]],
        )
        statement["charts"] = [chart]
    return statement


def refuse_if_impossible(act, determination_id, field):
    case = examine(act, determination_id)
    if case.bar_mm and case.bar_mm > case.profile.mould_mm:
        raise Refusal("The bar is longer than its mould. Measure it again.", field)


PROCEDURE = Procedure(
    examine=examine,
    progress=lambda case: Progress(stage="bar", values=case.values, findings=case.findings),
    statement=statement_of,
    refuse_if_impossible=refuse_if_impossible,
    reopen=determinations.reopen,
)


def begin(act, sample_id, tin_numbers):
    sample = act.get(tables.SAMPLES, sample_id)
    answers = soil_answers.from_description(sample["description"])  # a real method shows these, on its first page
    specimen_id = specimens.add(act, sample_id, description=sample["description"], **answers)
    profile_id = project_profiles.chosen(act, sample["project_id"], "shrinkage")
    test_id = determinations.begin(act, specimen_id, "shrinkage", profile_id, started_at=act.when())
    test = act.get(tables.DETERMINATIONS, test_id)
    determinations.log(act, test, "shrinkage begun")
    for idx, number in enumerate(tin_numbers):
        as_part.begin(act, test, PASTE, number, idx)
    return test_id


def measure_bar(act, determination_id, length_mm):
    test = determinations.claim(act, determination_id, "shrinkage", is_open=True)
    readings.append(act, determination_id, "bar", raw=str(length_mm), value=length_mm, happened_at=act.when())
    refuse_if_impossible(act, determination_id, "bar")
    act.update(tables.DETERMINATIONS, determination_id, state="finished", finished_at=act.when())
    determinations.log(act, test, f"dry bar, {length_mm} mm")


# The pages. This part would be `web/procedures/shrinkage/`.

blueprint = Blueprint("shrinkage", __name__)


class TinsForm(Form):
    tins = Text("The two tins", required=True)


class BarForm(Form):
    bar = Number("Length of the dry bar", 50, 200, unit="mm", required=True)


@blueprint.route("/samples/<int:sample_id>/shrinkage", methods=["GET", "POST"])
def start(sample_id):
    form = TinsForm()

    def work(act):
        return url_for("determinations.show", determination_id=begin(act, sample_id, form.tins.data.split()))

    return form_page("Fill the mould", form, work, "Begin")


@blueprint.route("/determinations/<int:determination_id>/shrinkage", methods=["GET", "POST"])
@access.queueable
def bar(determination_id):
    form = BarForm()

    def work(act):
        measure_bar(act, determination_id, form.bar.data)
        return url_for("determinations.show", determination_id=determination_id)

    version = current.lab().get(tables.DETERMINATIONS, determination_id)["version"]
    return form_page("Measure the bar", form, work, version=version)


def next_step(determination_id):
    return redirect(url_for("shrinkage.bar", determination_id=determination_id))


TOY_PAGES = MethodPages(
    blueprints=(blueprint,),
    begin_endpoint="shrinkage.start",
    next_step=next_step,
    queueable_endpoints=("shrinkage.bar",),
)


@pytest.fixture(autouse=True)
def a_line_in_each_registry(monkeypatch, tmp_path):
    profile_path = tmp_path / "toy.toml"
    profile_path.write_text(PROFILE, encoding="utf-8")
    monkeypatch.setitem(catalogue.METHODS, "shrinkage", catalogue_entry(profile_path))
    monkeypatch.setitem(PROCEDURES, "shrinkage", PROCEDURE)
    monkeypatch.setitem(PAGES, "shrinkage", TOY_PAGES)
    remembered = (scheduled_tests.method_of, profile_file.parse_any)
    for function in remembered:
        function.cache_clear()
    yield
    for function in remembered:
        function.cache_clear()


@pytest.fixture
def app(a_line_in_each_registry, folder, clock):
    return app_for(folder, clock)


# The tests. Each tin weighs 20 g, and holds 8 g of dry soil: 4 g of water is 50 %, and 4.4 g is 55 %.

WHOLE = 1
FIRST_TIN = 2
SECOND_TIN = 3


def begin_from_a_scan(bench, technician):
    sample_id = bench.sample(tests=["shrinkage"])
    tins = f"{bench.tin()} {bench.tin()}"
    return technician.scan(bench.code("sample", sample_id)).press("Begin", tins=tins)


def dry_the_paste(bench, first_test=FIRST_TIN):
    for test, moist in ((first_test, "32.00"), (first_test + 1, "32.40")):
        if bench.status(test) == "container":
            bench.do(water_steps.weigh_container, test, mass("20.00"))
        bench.do(water_steps.weigh_moist, test, mass(moist))
        bench.dry_out(test, dry="28.00")


@pytest.fixture
def finished(bench, technician):
    """140 mm shrinks to 119 mm, which is 15 %. The paste's mean is 52.5 %."""
    begin_from_a_scan(bench, technician)
    dry_the_paste(bench)
    return technician.get(f"/determinations/{WHOLE}").press("Save", bar="119")


@pytest.fixture
def approved(finished, bench, reviewer):
    reviewer.get("/projects/1/review").press("Approve")
    assert bench.status(WHOLE) == "approved"


def test_it_is_offered_and_waits_on_the_home_page(bench, technician):
    bench.project()
    assert "Shrinkage" in technician.get("/samples/new").text
    bench.sample(tests=["shrinkage"])
    assert "Fill the mould" in technician.get("/").follow("Shrinkage").text
    assert "Fill the mould" in technician.get("/samples/1").follow("Start shrinkage").text


def test_a_schedule_that_asks_for_it_is_understood():
    assert scheduled_tests.method_of("Linear shrinkage (BS 1377)") == "shrinkage"


def test_a_scan_of_the_sample_opens_its_own_pages_and_a_scan_of_a_tin_the_weighing(bench, technician):
    assert "Measure the bar" in begin_from_a_scan(bench, technician).text
    assert "Measure the bar" in technician.scan(bench.code("sample", 1)).text
    assert technician.scan("1").path == f"/determinations/{FIRST_TIN}"
    assert "Measure the bar" in technician.get("/").text


def test_its_tins_take_no_request_for_a_water_content(bench, technician):
    sample_id = bench.sample(tests=["shrinkage", "water_content"])
    bench.do(begin, sample_id, [bench.tin()])
    states = {row["method"]: row["state"] for row in bench.db.all("SELECT * FROM requests")}
    assert states == {"shrinkage": "started", "water_content": "open"}


def test_its_data_sheet_has_its_figures_working_and_chart(finished):
    for words in ("Linear shrinkage", "15 %", "Water in the paste", "52.5 %", "Length lost", "21 mm", "Days of drying"):
        assert words in finished.text


def test_a_role_waives_the_findings_that_it_names(finished, bench):
    ordinary = bench.finished(moist="32.00", dry="28.00")
    assert "below_minimum_mass" in bench.findings(ordinary)
    assert "below_minimum_mass" not in bench.findings(FIRST_TIN)


def test_it_is_reviewed_once_and_approved_with_its_tins(finished, bench, reviewer):
    queue = reviewer.get("/projects/1/review")
    assert len(queue.html.xpath("//main//article")) == 1
    assert "15 %" in queue.text
    queue.press("Approve")
    assert [bench.status(test) for test in (WHOLE, FIRST_TIN, SECOND_TIN)] == ["approved", "approved", "approved"]


def test_the_review_queue_names_each_tin_that_the_approval_covers(finished, reviewer):
    paragraphs = reviewer.get("/projects/1/review").html.xpath("//main//article/p")
    sentences = [" ".join(paragraph.text_content().split()) for paragraph in paragraphs]
    assert "This also approves its paste in tin 1, 50.0 %." in sentences
    assert "This also approves its paste in tin 2, 55.0 %." in sentences


def test_it_is_reviewed_and_reported_with_its_first_figure_missing(bench, technician, reviewer):
    begin_from_a_scan(bench, technician)
    dry_the_paste(bench)
    bench.do(finish_with_no_bar, WHOLE)
    assert "52.5 %" in office.draft(technician, WHOLE)
    queue = reviewer.get("/projects/1/review")
    assert "No linear shrinkage" in queue.text
    assert "Water in the paste 52.5 %" in queue.text
    queue.press("Approve")
    assert "No linear shrinkage" in reviewer.get("/projects/1/issue").text
    assert "No linear shrinkage" in office.issue(reviewer).text


def test_a_tins_draft_is_that_of_the_whole(finished, technician):
    report = office.draft(technician, FIRST_TIN)
    assert "Linear shrinkage" in report
    assert "Water content" not in report


@pytest.mark.parametrize("verdict", ["return", "retest"])
def test_a_verdict_on_a_tin_leads_to_the_whole(approved, reviewer, verdict):
    form = reviewer.get(f"/determinations/{FIRST_TIN}/{verdict}")
    assert form.path == f"/determinations/{WHOLE}/{verdict}"
    assert "Tin 1 is a part of the shrinkage test" in form.text


def test_abandoning_a_tin_offers_no_retest(bench, technician):
    begin_from_a_scan(bench, technician)
    form = technician.get(f"/determinations/{FIRST_TIN}/abandon")
    assert "waiting list" not in form.text
    form.press("Abandon", reason="Spilt")
    assert bench.status(FIRST_TIN) == "abandoned"


def test_it_cannot_be_approved_while_a_tin_is_wet(bench, technician):
    begin_from_a_scan(bench, technician).press("Save", bar="119")
    with pytest.raises(Refusal, match="Its paste, test 2, is not finished"):
        bench.approve(WHOLE)


def test_its_report_gives_its_figures_and_no_water_content(approved, reviewer):
    report = office.pdf_text(office.issue(reviewer))
    assert "Shrinkage was determined in accordance with Toy standard 1" in report
    for words in ("Linear shrinkage", "15 %", "52.5 %", "Dry bar 119 mm", "Tests 2, 3", "Days of drying"):
        assert words in report
    assert "Water content" not in report
    assert "Tested 10 Mar 2026 to 12 Mar 2026" in report  # the tins were weighed two days before the bar was measured


def test_a_tins_deviation_is_reported_as_its_own(bench, technician):
    begin_from_a_scan(bench, technician).press("Save", bar="119")
    for test in (FIRST_TIN, SECOND_TIN):
        bench.do(water_steps.weigh_container, test, mass("20.00"))
        bench.do(water_steps.weigh_moist, test, mass("32.00"))
    bench.dry_out(FIRST_TIN, dry="28.00")
    bench.dry_out(SECOND_TIN, dry="28.00", hours=1)
    report = office.draft(technician, WHOLE)
    assert "except for the deviations stated" in report
    assert "In its paste, test 3:" in report
    assert "In its paste, test 2:" not in report


def test_a_report_of_many_has_a_column_and_a_plot_for_it(approved, bench, technician):
    bench.approved()  # 25.0 %, on another sample of the same borehole
    report = text_of(technician.get("/projects/1/report.pdf").data)
    assert "Water content and shrinkage of soil" in report
    table, _, plots = report.partition("Results against depth")
    assert "Linear shrinkage" in table
    assert "15 52.5" in table
    assert "Linearshrinkage,%" in plots.replace(" ", "")  # a chart's letters are set one by one
    assert "50.0" not in report
    assert "55.0" not in report


def test_it_goes_out_in_ags(approved, technician, tmp_path):
    groups = checked_ags(technician.get("/projects/1/export.ags").data, tmp_path)
    assert groups["LLIN"].LLIN_LS.tolist() == ["15"]
    assert groups["LLIN"].LLIN_REM.tolist() == ["Water in the paste 52.5 %."]
    assert "LNMC" not in groups


def test_it_goes_out_in_diggs(approved, technician, tmp_path):
    path = tmp_path / "out.xml"
    path.write_bytes(technician.get("/projects/1/export.diggs").data)
    assert pydiggs.validator(str(path), output_log=False).schema_check() is True
    document = ElementTree.parse(path)
    assert [element.text for element in document.iter(f"{DIGGS}dataValues")] == ["15"]
    assert len(list(document.iter(f"{DIGGS}LinearShrinkageTest"))) == 1


def test_it_goes_out_in_csv_and_xlsx(approved, technician):
    (row,) = csv.DictReader(io.StringIO(technician.get("/projects/1/export.csv").data.decode("utf-8-sig")))
    assert row["Linear shrinkage, %"] == "15"
    assert row["Water in the paste, %"] == "52.5"
    assert row["Shrinkage readings"] == "Dry bar 119 mm"
    assert row["Water content, %"] == ""
    headings, cells = openpyxl.load_workbook(io.BytesIO(technician.get("/projects/1/export.xlsx").data)).active.values
    assert dict(zip(headings, cells, strict=True))["Linear shrinkage, %"] == 15


def test_it_is_billed_once_and_its_tins_never(finished, manager):
    (row,) = csv.DictReader(io.StringIO(manager.get("/invoicing?year=2026&csv=1").data.decode("utf-8-sig")))
    assert row["shrinkage"] == "1"
    assert row["water_content"] == "0"


def test_no_list_plot_or_mean_takes_a_tin_for_a_natural_water_content(finished, bench, technician):
    for path in ("/", "/projects/1", "/samples/1", "/locations/1"):
        listed, _, _history = technician.get(path).text.partition("History")
        assert "15 %" in listed or "Linear shrinkage, %" in listed
        assert "50.0" not in listed
        assert "Water content, %" not in listed
    natural = bench.finished(sample_id=1)
    assert bench.result(natural)["replicates"] == 1


def test_correcting_a_tin_ends_the_approval_and_the_amendment_says_what_changed(approved, bench, reviewer):
    office.issue(reviewer)
    bench.correct(SECOND_TIN, "moist", "32.80")  # 60 %, so the mean is 55.0 %
    assert bench.status(WHOLE) == "finished"
    assert "Under correction" in reviewer.get("/reports/1").text
    bench.approve(WHOLE)
    assert "water in the paste was “52.5 %”, and is now “55.0 %”" in office.amend(reviewer).text


def test_its_own_reading_is_corrected_on_the_ordinary_form_under_its_own_rule(finished, bench, technician):
    form = technician.get(f"/readings/{bench.reading(WHOLE, 'bar')['id']}/correct")
    assert "longer than its mould" in form.press("Correct", value="141", reason="Typo").problem
    sheet = form.press("Correct", value="98", reason="Typo")  # 30 %
    assert "30 %*" in sheet.text
    assert "shrank by more than a quarter" in sheet.text


def test_abandoning_it_frees_its_tins(bench, technician):
    begin_from_a_scan(bench, technician)
    bench.do(determinations.abandon, WHOLE, "Dropped", retest=True)
    assert [bench.status(test) for test in (FIRST_TIN, SECOND_TIN)] == ["abandoned", "abandoned"]
    assert bench.db.column("SELECT method FROM requests WHERE state = 'open'") == ["shrinkage"]


def test_a_project_can_choose_the_labs_own_profile_of_it(bench, manager, technician):
    bench.project()
    bench.do(profiles.save, "long", PROFILE.replace("standard 1", "standard 2").replace("140", "170"))
    manager.get("/projects/1/edit").press("Save", shrinkage_profile="long")
    sheet = begin_from_a_scan(bench, technician).press("Save", bar="136")  # 34 mm of 170
    assert "Toy standard 2" in sheet.text
    assert "20 %" in sheet.text


def test_its_worked_cases_are_in_the_self_check():
    assert [outcome.passed for outcome in catalogue.run_worked_cases() if outcome.id == "S01"] == [True]


def test_verify_derives_it_again(approved, bench, folder):
    assert verification.examine(folder.path)[0] == []
    bench.db.run("UPDATE determinations SET result = '16' WHERE id = ?", WHOLE)
    assert verification.examine(folder.path)[0] == [
        "Test 1 has been changed: its result is '16', and the facts give '15'."
    ]


def test_a_tins_pages_say_whose_it_is(bench, technician, reviewer):
    begin_from_a_scan(bench, technician)
    whose = "Paste. This tin is a part of the shrinkage test on specimen 1"
    assert whose in technician.get(f"/determinations/{FIRST_TIN}").text
    dry_the_paste(bench)
    sheet = reviewer.get(f"/determinations/{FIRST_TIN}/sheet")
    assert whose in sheet.text
    assert "Draft report" not in sheet.text
    assert "Review it" not in sheet.text
    assert sheet.follow("the shrinkage test").path == f"/determinations/{WHOLE}/shrinkage"


def test_its_data_sheet_shows_other_figures_and_its_tins_before_it_has_a_result(bench, technician):
    begin_from_a_scan(bench, technician)
    dry_the_paste(bench)
    sheet = technician.get(f"/determinations/{WHOLE}/sheet")
    assert "52.5 %" in sheet.text
    assert "Linear shrinkage" not in sheet.text
    assert sheet.follow("Paste: Tin 1").path == f"/determinations/{FIRST_TIN}"


def test_its_specimen_is_corrected_without_the_questions_of_a_water_content(finished):
    form = finished.follow("Specimen details")
    assert "Largest particle" not in form.text
    sheet = form.press("Save", position="The top 50 mm", reason="Left out")
    assert sheet.path == f"/determinations/{WHOLE}/sheet"
    assert "The top 50 mm" in sheet.text


def test_its_report_has_its_tins_masses(approved, reviewer):
    report = office.pdf_text(office.issue(reviewer))
    assert "Tin 1: Tin and moist soil 32.00 g" in report
    assert "Tin 2: Tin and moist soil 32.40 g" in report


def test_an_amendment_names_a_tins_mass_that_changed_too_little_to_move_a_figure(approved, bench, reviewer):
    office.issue(reviewer)
    bench.correct(FIRST_TIN, "moist", "32.001")
    bench.approve(WHOLE)
    change = "reading “Tin and moist soil” in test 2 was “32.00 g”, and is now “32.001 g”"
    assert change in office.amend(reviewer).text


def test_a_doubt_that_is_cleared_from_its_tins_is_a_note_on_its_report(finished, bench, technician):
    failure = bench.check(BALANCE, "calibration", passed=False)
    bench.do(doubts.clear, failure, [FIRST_TIN, SECOND_TIN], "It read true below 50 g", by=REVIEWER)
    assert "In its paste, test 2: Balance 1 was found at fault" in office.draft(technician, WHOLE)


def test_its_tins_follow_a_corrected_description(finished, bench, technician):
    technician.get("/samples/1/correct").press("Save", description="Firm CLAY with gypsum", reason="Seen later")
    assert bench.lab.get("specimens", 1)["gypsum"]
    assert "The soil contains gypsum" in office.draft(technician, WHOLE)


def test_it_can_be_reopened_which_ends_its_approval(approved, bench, technician):
    form = technician.get(f"/determinations/{WHOLE}").follow("Reopen")
    assert "Measure the bar" in form.press("Reopen", reason="It was still damp").text
    assert bench.lab.get("determinations", WHOLE)["approval_id"] is None


def test_the_wrong_sample_on_a_tin_leads_to_the_whole(finished, technician):
    form = technician.get(f"/determinations/{FIRST_TIN}/sheet").follow("Wrong sample")
    assert form.path == f"/determinations/{WHOLE}/sample"
    assert "Tin 1 is a part of the shrinkage test" in form.text


def test_one_that_gives_no_figure_has_a_draft_and_cannot_be_approved(bench, technician):
    begin_from_a_scan(bench, technician)
    for tin in (FIRST_TIN, SECOND_TIN):
        bench.do(determinations.abandon, tin, "Spilt", retest=False)
    bench.do(finish_with_no_bar, WHOLE)
    assert "Shrinkage" in text_of(technician.get("/projects/1/report.pdf").data)
    with pytest.raises(Refusal, match="Test 1 gives no figure"):
        bench.approve(WHOLE)


def test_columns_that_would_not_fit_the_page_go_in_a_second_table(finished, bench, technician):
    bench.density(water=None)
    bench.do(density_steps.link, 4, bench.finished(sample_id=2, salinity="35"))
    report = text_of(technician.get("/projects/1/report.pdf").data)
    first, second = report.partition("Results against depth")[0].split("Location Depth Sample Description")[1:]
    assert "Dry density" in first
    assert "1.00 m" not in first
    assert "15 52.5" in second
    assert "2.00 m" not in second


def finish_with_no_bar(act, determination_id):
    test = determinations.claim(act, determination_id)
    act.update(tables.DETERMINATIONS, determination_id, state="finished", finished_at=act.when())
    determinations.log(act, test, "the bar broke")
