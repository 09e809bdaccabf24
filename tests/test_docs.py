import re
from pathlib import Path
from typing import get_args

import click
import pytest

from soilapp.cli import main
from soilapp.methods.density import assessment as density
from soilapp.methods.water_content import profile

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def names(command):
    for name, inner in getattr(command, "commands", {}).items():
        yield name
        yield from names(inner)
    for option in command.params:
        if isinstance(option, click.Option) and option.name != "version":
            yield from filter(None, (*option.opts, option.envvar))


@pytest.mark.parametrize("name", sorted({*names(main), *get_args(profile.Code), *get_args(density.Code)}))
def test_every_command_option_and_finding_is_in_the_manual(name):
    assert re.search(rf"[` ]{name}\b", MANUAL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
