"""Looking after a lab."""

import sys
from pathlib import Path

import click

from soilapp.cli.options import data_option


@click.command()
@data_option
def verify(data: Path) -> None:
    """Check the database, the audit log and the stored files. Exits 1 on damage."""
    from soilapp.store.opening import examine_folder

    problems, (entries, head) = examine_folder(data)
    for problem in problems:
        click.echo(problem)
    if problems:
        click.echo("Keep this folder as it is, and compare it with a backup.")
        sys.exit(1)
    click.echo(f"All is in order. The audit log ends at entry {entries}, {head}")


COMMANDS = [verify]
