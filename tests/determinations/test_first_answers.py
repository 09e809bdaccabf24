"""The answers offered for a specimen come from its own sample, are in view, and are never made up."""

import pytest

from soilapp.lab.results import review


def specimen(bench, test):
    return bench.lab.get("specimens", bench.lab.get("determinations", test)["specimen_id"])


def test_a_size_that_nothing_suggests_is_not_made_up(bench, technician):
    sample_id = bench.sample(description="Made ground")
    tin = bench.tin()
    page = technician.get(f"/samples/{sample_id}/specimen")
    assert "The largest particle is not known" in page.text
    page.press("Use this tin", tin=tin)
    assert bench.result(1)["largest_particle"] == "not recorded"
    assert not review.nothing_to_note(bench.result(1))


@pytest.mark.parametrize(("size", "queried"), [("2", True), ("10", False)])
def test_a_gravel_with_no_coarse_particle_is_queried(bench, technician, size, queried):
    page = technician.get(f"/samples/{bench.sample()}/specimen")
    page = page.press("Use this tin", soil="gravel", max_particle_mm=size)
    assert ("This soil is coarser than 2 mm" in page.text) == queried


def in_view(page):
    """The line beside the tin's box, where the technician goes on."""
    return " ".join(page.html.xpath("//*[@class='dock-form']")[0].text_content().split())


@pytest.mark.parametrize(
    "answer",
    [
        {"gypsum": "on"},
        {"organic": "on"},
        {"salts": "on"},
        {"contaminated": "on"},
        {"hygroscopic": "on"},
        {"salinity": "35"},
        {"max_particle_mm": "10"},
        {"selection": "Halved, then subsampled"},
    ],
    ids=lambda answer: next(iter(answer)),
)
def test_no_answer_about_one_clay_passes_to_the_next(bench, technician, answer):
    for given in ({}, answer, {}):
        technician.get(f"/samples/{bench.sample()}/specimen").press("Use this tin", tin=bench.tin(), **given)
    (name,) = answer
    untouched = specimen(bench, 1)[name]
    assert specimen(bench, 2)[name] != untouched
    assert specimen(bench, 3)[name] == untouched


def test_a_soil_that_is_not_described_takes_nothing_from_one_described_alike(bench, technician):
    bench.started(soil="sand", description="Made ground")
    page = technician.get(f"/samples/{bench.sample(description='Made ground')}/specimen")
    assert "Soil not known · size not known" in in_view(page)
    assert "for 16 h" in page.text


@pytest.mark.parametrize(
    ("description", "line", "plan"),
    [
        ("Firm slightly sandy slightly gravelly CLAY", "Clay or silt · size not known", "Take at least 500 g"),
        ("Very soft black organic CLAY", "up to 0.063 mm · organic", "Dry at 50 °C"),
        ("Stiff grey CLAY with selenite crystals", "up to 0.063 mm · gypsum", "Dry at 50 °C"),
        ("Black SAND with a hydrocarbon odour", "Sand · up to 2 mm · contaminated", "safety precautions"),
        ("Brown gravelly SAND. Gravel is fine.", "Sand · up to 6.3 mm", "Take at least 500 g"),
        ("Stiff grey CLAY. No gypsum seen.", "up to 0.063 mm · Mixed, then subsampled", "Dry at 105 °C"),
    ],
)
def test_first_answers_follow_the_description_and_are_in_view(bench, technician, description, line, plan):
    page = technician.get(f"/samples/{bench.sample(description=description)}/specimen")
    assert plan in page.text
    assert line in in_view(page)


def test_a_size_that_is_not_suggested_is_asked_outside_the_fold(bench, technician):
    page = technician.get(f"/samples/{bench.sample(description='Firm gravelly CLAY')}/specimen")
    assert set(page.html.xpath("//input[@type='radio'][not(ancestor::details)]/@name")) == {"max_particle_mm"}


def test_answers_that_a_retyped_description_suggests_are_shown_before_they_are_kept(bench, technician):
    page = technician.get(f"/samples/{bench.sample()}/specimen")
    page = page.press("Use this tin", tin=bench.tin(), description="Firm CLAY with gypsum")
    assert "gypsum" in page.problem
    assert "gypsum" in in_view(page)
    page.press("Use this tin")
    assert specimen(bench, 1)["gypsum"]


def test_a_way_of_selection_needs_a_sample_type_to_suggest_it(bench, technician):
    page = technician.get(f"/samples/{bench.sample(type='')}/specimen")
    page.press("Use this tin", tin=bench.tin())
    assert specimen(bench, 1)["selection"] == ""
    assert "How it is taken is not recorded" in in_view(page)
