"""One search box finds anything in the lab, by any part of its name."""

import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilapp.lab.core import search
from soilapp.lab.integrity import verification
from soilapp.lab.perform import visit
from soilapp.lab.results.mistakes import moving, voiding
from soilapp.lab.samples import projects, shelves
from soilapp.store import tables
from soilapp.store.opening import open_folder
from tests.support.office import issue


def found(visitor, words):
    """The title of each hit, in order."""
    page = visitor.get("/search", query_string={"q": words})
    return [title.strip() for title in page.html.xpath("//main//li//*[@class='what']/text()[1]")]


def change(act, table, row_id, **columns):
    act.update(table, row_id, **columns)
    act.log("project", 1, "Changed")


@pytest.mark.parametrize(
    ("words", "finds"),
    [
        ("bh-01", "Location"),
        ("a clie", "Project"),
        ("lodz peat", "Sample"),
        ('"* OR', "Nothing found"),
        ("tin 1", "Tin 1"),
    ],
)
def test_one_box_finds_anything(bench, technician, words, finds):
    bench.sample(location="BH-01", description="PEAT from Lodź")
    bench.tin()
    assert finds in technician.get("/search", query_string={"q": words}).text


@pytest.mark.parametrize("words", ["2602", "j-2602", "60", "J", "üller", "MULLER", "lodz", "łÓd", "京", "mill 26"])
def test_any_part_of_a_project_finds_it(bench, technician, words):
    bench.do(projects.add, "J2602", name="Mill Łódź 東京都", client="Müller & Sons")
    bench.do(projects.add, "K1777", name="Quay", client="Ada")
    assert found(technician, words) == ["J2602 · Mill Łódź 東京都"]


@pytest.mark.parametrize("words", ["R-00002", "r2", "00002", "r 2", "report 2", "R-002"])
def test_a_reports_number_finds_it_first(bench, reviewer, technician, words):
    bench.approved()
    for _ in range(3):
        issue(reviewer, approval="1")
    assert found(technician, words)[0] == "R-00002"


@pytest.mark.parametrize("words", ["H1", "bh01", "BH 1", "b-h-1"])
def test_a_location_comes_before_its_samples(bench, technician, words):
    bench.sample(location="BH1")
    assert found(technician, words) == ["BH1", "BH1 · 1.00 m · D1"]


@pytest.mark.parametrize("words", ["7781", "avel", "gravel bh1", "2,00", "2.00m"])
def test_a_sample_is_found_by_its_clients_id_its_soil_and_its_depth(bench, technician, words):
    bench.sample()
    bench.sample(client_id="ACME/77812", description="Sandy GRAVEL")
    assert found(technician, words) == ["BH1 · 2.00 m · D2"]


def test_shelves_and_instruments_are_found(bench, technician):
    bench.do(shelves.find_or_add, "Cold room")
    assert found(technician, "old ro") == ["Cold room"]
    assert found(technician, "lanc") == ["Balance 1"]


def test_a_whole_word_comes_before_its_start_its_end_and_its_middle(bench, technician):
    for ref in ("A12", "A123", "XA12", "XA123"):
        bench.do(projects.add, ref)
    assert found(technician, "a12") == ["A12", "A123", "XA12", "XA123"]


def test_an_old_exact_match_is_not_crowded_out_by_newer_ones(bench, technician, monkeypatch):
    monkeypatch.setattr(search, "MOST_HITS", 2)
    for ref in ("A12", "XA12", "YA12", "ZA12"):
        bench.do(projects.add, ref)
    assert found(technician, "a12") == ["A12", "ZA12"]


def test_what_is_void_is_marked_and_last_even_if_it_matches_best(bench, technician):
    bench.sample(description="Peaty CLAY")
    bench.settle(voiding.void_samples, [bench.sample(description="PEAT")], "Entered twice")
    assert found(technician, "peat") == ["BH1 · 1.00 m · D1", "BH1 · 2.00 m · D2"]
    assert technician.get("/search?q=peat").text.endswith("PEAT Sample Void")


def test_a_void_project_is_found_without_its_locations(bench, technician):
    bench.sample()
    bench.settle(voiding.void_project, 1, "A trial")
    kinds = technician.get("/search?q=iso").html.xpath("//main//*[@class='state']")
    assert [kind.text_content().split() for kind in kinds] == [["Project", "Void"], ["Sample", "Void"]]


def test_a_renamed_location_is_found_by_both_names(bench, technician):
    bench.sample()
    new_id = bench.settle(moving.rename_location, 1, "TP9", "Misread")
    assert found(technician, "p9") == ["TP9", "TP9 · 1.00 m · D1"]
    assert technician.get("/search?q=bh1").follow("Renamed TP9").path == f"/locations/{new_id}"


def test_a_lab_of_the_first_format_can_be_searched_after_its_upgrade(tmp_path, clock):
    with zipfile.ZipFile(Path(__file__).parents[1] / "store" / "formats" / "001_lab.zip") as backup:
        backup.extractall(tmp_path / "old")
    with closing(open_folder(tmp_path / "old")) as folder, visit(folder, clock) as lab:
        assert search.find(lab, "00002")[0] == search.Hit("report", 2)
        assert search.find(lab, "otbridg")[0] == search.Hit("project", 1)


def test_entries_follow_a_new_name_of_what_they_belong_to(bench, reviewer, technician):
    bench.approved()
    issue(reviewer)
    bench.do(change, tables.LOCATIONS, 1, name="TP9")
    bench.do(change, tables.PROJECTS, 1, ref="J77", client="Zenith")
    assert found(technician, "tp9 j77") == ["TP9", "TP9 · 1.00 m · D1"]
    assert found(technician, "zenith") == ["J77", "R-00001"]
    assert found(technician, "bh1") == []
    assert list(verification.problems(bench.lab)) == []


def test_verify_notices_an_entry_whose_pieces_were_changed(bench):
    bench.sample()
    bench.db.run("UPDATE search SET pieces = '' WHERE rowid = 1")
    (problem,) = verification.problems(bench.lab)
    assert "Row 1 of samples" in problem


def test_every_stretch_of_a_name_finds_it_and_no_text_breaks_the_search(bench):
    lab = bench.lab

    @given(
        st.text("abXY019éЖ東", min_size=1, max_size=12), st.integers(0, 11), st.integers(1, 12), st.text(max_size=30)
    )
    def holds(name, start, length, anything):
        search.index(lab, "shelf", 1, name)
        part = name[start % len(name) :][:length]
        assert search.Hit("shelf", 1) in search.find(lab, part)
        assert len(search.find(lab, anything)) <= search.MOST_HITS

    holds()
