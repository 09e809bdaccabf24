"""Templates fail on an undefined name, and take their addresses from the routes."""

import re

import pytest
from flask import render_template_string
from jinja2 import UndefinedError

from soilapp.methods.findings import Finding
from soilapp.resources import TEMPLATES

SOURCES = {path: path.read_text(encoding="utf-8") for path in TEMPLATES.rglob("*.html")}
WRITTEN_ADDRESS = re.compile(r"""(?:href|action|src|hx-get|hx-post)="/|["']/[a-z]+[/"'?]""")
NAMED_ENDPOINT = re.compile(r"""(?:url_for|fixed_url)\(\s*["'](\w+\.\w+)["']""")


@pytest.mark.parametrize("source", ["{{ smaple }}", "{% if sample['recieved_on'] %}{% endif %}"])
def test_a_misspelt_name_or_key_raises(app, source):
    with app.test_request_context(), pytest.raises(UndefinedError):
        render_template_string(source, sample={"received_on": "2026-03-10"})


def test_no_template_writes_an_address_by_hand():
    assert WRITTEN_ADDRESS.search('<a href="/samples/{{ id }}">')
    assert WRITTEN_ADDRESS.search('{% set address = "/determinations/%d/" % id %}')
    assert [path for path, source in SOURCES.items() if WRITTEN_ADDRESS.search(source)] == []


def test_every_endpoint_that_a_template_names_is_there(app):
    """The sweeps cannot reach every branch of every page."""
    named = set()
    for source in SOURCES.values():
        named.update(NAMED_ENDPOINT.findall(source))
    assert len(named) > 50
    assert named <= set(app.view_functions)


@pytest.mark.parametrize("host", ["lab..local", "x" * 70 + ".local"])
def test_a_host_name_that_no_address_can_be_built_on_is_refused_in_words(technician, host):
    reply = technician.client.get("/", environ_overrides={"HTTP_HOST": host})
    assert reply.status_code == 400
    assert "nothing was saved" in reply.text


def test_doubts_about_a_result_are_listed_before_other_findings(app):
    findings = [
        Finding("below_minimum_mass", "deviation", ""),
        Finding("oversaturated", "advice", ""),
        {"code": "equipment"},
        {"code": "not_dry"},
    ]
    with app.test_request_context():
        listed = render_template_string("{{ findings | doubts_first | join(' ', 'code') }}", findings=findings)
    assert listed == "oversaturated not_dry below_minimum_mass equipment"


def test_no_template_is_given_the_lab(app):
    assert "lab" not in app.jinja_env.globals
