"""Every command, option, setting and finding has its own entry in a table of the manual.

A mention in prose does not count, since many of the names are ordinary words: "import", "name", "paper", "storage".
"""

import re
from pathlib import Path
from typing import get_args

import click
import pytest
from wtforms.fields.core import UnboundField

from soilapp.cli import main
from soilapp.methods.density import profile as density_profile
from soilapp.methods.water_content import profile as water_profile
from soilapp.web.admin.devices import HttpsForm
from soilapp.web.admin.settings import AddressForm, ReportsForm, SettingsForm
from soilapp.web.integrity.backups import BackupForm

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
SETTINGS_FORMS = (SettingsForm, ReportsForm, AddressForm, HttpsForm, BackupForm)
NOT_SETTINGS = {"no_logo"}  # a tick that removes the logo


def rows_of(manual, heading):
    """The rows of each table whose first column has this heading. A row is a list of its cells."""
    rows = []
    for table in re.findall(rf"^\| {heading} \|.*\n\| ---.*\n((?:\|.*\n)+)", manual, re.MULTILINE):
        for line in table.splitlines():
            rows.append([cell.strip() for cell in line.strip("|").split("|")])
    return rows


def names_in_code(text):
    """The first word of each piece of code: `--data DIR` names --data, and `SOILAPP_DATA=lab` names SOILAPP_DATA."""
    return [re.split("[ =]", code)[0] for code in re.findall("`([^`]+)`", text)]


def entry_of(manual, command):
    """The text of a command's own row, or None. The row begins with the command in code, and any ARGUMENTS."""
    for row in rows_of(manual, "command"):
        if re.fullmatch(rf"`{command}( [A-Z]+)*`", row[0]):
            return " | ".join(row)
    return None


def has_command(manual, command):
    return entry_of(manual, command) is not None


def lists_option(manual, command, option):
    return option in names_in_code(entry_of(manual, command) or "")


def explains_option(manual, option):
    return any(option in names_in_code(row[0]) for row in rows_of(manual, "option"))


def has_setting(manual, label):
    return any(row[0] == label for row in rows_of(manual, "setting"))


def has_finding(manual, code):
    return any(code in names_in_code(row[0]) for row in rows_of(manual, "code"))


def commands_in(group, typed):
    """Each command, by the words that are typed to run it."""
    commands = {}
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            commands |= commands_in(command, f"{typed} {name}")
        else:
            commands[f"{typed} {name}"] = command
    return commands


def options_of(command):
    return [parameter for parameter in command.params if isinstance(parameter, click.Option)]


def setting_labels():
    labels = []
    for form in SETTINGS_FORMS:
        for name, field in vars(form).items():
            if isinstance(field, UnboundField) and name not in NOT_SETTINGS:
                labels.append(field.args[0])
    return labels


COMMANDS = commands_in(main, "soilapp")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_an_entry_that_lists_its_options(command):
    assert has_command(MANUAL, command)
    for option in options_of(COMMANDS[command]):
        for spelling in option.opts:
            assert lists_option(MANUAL, command, spelling)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_and_environment_variable_is_explained(command):
    for option in options_of(COMMANDS[command]):
        for spelling in option.opts:
            assert explains_option(MANUAL, spelling)
        if option.envvar:
            assert explains_option(MANUAL, option.envvar)


@pytest.mark.parametrize("label", setting_labels())
def test_every_setting_has_an_entry_under_its_label(label):
    assert has_setting(MANUAL, label)


@pytest.mark.parametrize("code", sorted({*get_args(water_profile.Code), *get_args(density_profile.Code)}))
def test_every_finding_has_an_entry(code):
    assert has_finding(MANUAL, code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


SMALL_MANUAL = """
You can import a file with `soilapp import`, and give it a `--name`. Paper is a setting, and `storage` is a finding.

| command | does | options |
| --- | --- | --- |
| `soilapp export REF` | the opposite of `soilapp import`. It takes no --name | `--format`, `--https-port` |
| `soilapp user add LOGIN` | adds a person | `--name` |

| option | meaning |
| --- | --- |
| `--format NAME` | unlike `--name`, the kind of file |

| setting | default |
| --- | --- |
| Address on labels | Paper |

| code | what the app does |
| --- | --- |
| `held_long` | advice after long `storage` |

| what | limit |
| --- | --- |
| Paper | 200 rows |
"""


def test_the_checks_accept_an_entry():
    assert has_command(SMALL_MANUAL, "soilapp export")
    assert lists_option(SMALL_MANUAL, "soilapp export", "--format")
    assert explains_option(SMALL_MANUAL, "--format")
    assert has_setting(SMALL_MANUAL, "Address on labels")
    assert has_finding(SMALL_MANUAL, "held_long")


def test_a_mention_in_prose_or_in_another_entry_does_not_satisfy_the_checks():
    assert not has_command(SMALL_MANUAL, "soilapp import")
    assert not lists_option(SMALL_MANUAL, "soilapp export", "--name")
    assert not explains_option(SMALL_MANUAL, "--name")
    assert not has_setting(SMALL_MANUAL, "Paper")
    assert not has_finding(SMALL_MANUAL, "storage")


def test_a_part_of_a_longer_name_does_not_satisfy_the_checks():
    assert not has_command(SMALL_MANUAL, "soilapp user")
    assert not lists_option(SMALL_MANUAL, "soilapp export", "--https")
    assert not has_setting(SMALL_MANUAL, "Address")
