"""Released functions go on accepting arguments that no page sends."""

from dataclasses import replace

from soilapp.lab.admin import people
from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.bench import mass


def test_a_mass_from_another_programs_source_has_a_data_sheet(bench):
    test = bench.started()
    bench.do(water_steps.weigh_moist, test, replace(mass("145.00"), source="serial"))
    assert [row["source"] for row in bench.result(test)["sheet"]] == ["stored mass", ""]


def test_ending_the_sign_ins_of_an_unknown_user_does_nothing(bench):
    before = bench.db.column("SELECT sign_in_token FROM credentials")
    people.end_sign_ins(bench.lab, 99)
    assert bench.db.column("SELECT sign_in_token FROM credentials") == before
