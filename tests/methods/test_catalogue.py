"""Each method's entry in the catalogue is whole, and agrees with the others and with the other two registries."""

from typing import get_args

import pytest

from soilapp.lab.procedures.registry import PROCEDURES
from soilapp.methods import catalogue, profile_file
from soilapp.methods.catalogue import METHODS
from soilapp.methods.density.assessment import Figure
from soilapp.methods.density.definition import DENSITY
from soilapp.web.procedures.registry import PAGES

each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def test_the_three_registries_have_the_same_methods():
    assert list(PROCEDURES) == list(METHODS)
    assert list(PAGES) == list(METHODS)


@pytest.mark.parametrize("look_up", [catalogue.reading_kind, catalogue.stage_name, DENSITY.quantity, DENSITY.role])
def test_an_unknown_key_raises(look_up):
    with pytest.raises(KeyError, match="slump"):
        look_up("slump")


@each_method
def test_a_key_that_methods_share_means_the_same_in_each(method):
    for kind in method.readings:
        assert catalogue.reading_kind(kind.key) == kind
    for stage in method.stages:
        assert catalogue.stage_name(stage.key) == stage.name
    headings = {quantity.key: quantity.heading for quantity in catalogue.quantities()}
    for quantity in method.quantities:
        assert headings[quantity.key] == quantity.heading


@each_method
def test_a_reading_that_is_not_a_mass_has_a_range_for_its_correction(method):
    for kind in method.readings:
        assert bool(kind.allowed) == (kind.unit not in ("g", "")), kind.key


@each_method
def test_every_quantity_names_only_headings_and_quantities_that_its_method_has(method):
    keys = {quantity.key for quantity in method.quantities}
    for quantity in method.quantities:
        assert set(quantity.other_units) <= keys
        assert quantity.ags_heading in ("", *method.ags_group.headings)
    assert method.result.ags_heading
    assert method.result.diggs


@each_method
def test_its_built_in_profiles_are_its_own(method):
    assert method.profiles
    for profile_id in method.profiles:
        assert isinstance(profile_file.parse_any(profile_file.built_in_text(profile_id)), method.profile_type)


def test_every_figure_of_a_density_is_a_quantity():
    assert set(get_args(Figure)) <= {quantity.key for quantity in DENSITY.quantities}
