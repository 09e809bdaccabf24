"""The commands that look after a lab: `verify`, `backup`, `restore` and `user`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from soilapp.cli.options import data_option
from soilapp.errors import Refusal

if TYPE_CHECKING:
    from soilapp.lab.core.context import Action, Lab
    from soilapp.store.rows.admin import Role


@click.command()
@data_option
def verify(data: Path) -> None:
    """Check the database, the audit log, the stored files and all that is derived. Exits 1 on damage."""
    from soilapp.lab.integrity.verification import examine

    problems, (entries, head) = examine(data)
    for problem in problems:
        click.echo(problem)
    if problems:
        click.echo("Keep this folder as it is, and compare it with a backup.")
        sys.exit(1)
    click.echo(f"All is in order. The audit log ends at entry {entries}, {head}")


@click.command()
@click.argument("file", type=Path)
@data_option
def backup(file: Path, data: Path) -> None:
    """Write the whole lab to one file. It may go on working meanwhile."""
    from soilapp.lab.core.context import system_clock
    from soilapp.store.backup import write
    from soilapp.store.opening import existing

    missing = write(existing(data), file, system_clock())
    click.echo(f"Wrote {file}")
    for name in missing:
        click.echo(f"It lacks {name}, which is missing from the data folder.")
    sys.exit(1 if missing else 0)


@click.command()
@click.argument("file", type=Path)
@data_option
def restore(file: Path, data: Path) -> None:
    """Bring a backup up in an empty folder."""
    from soilapp.hosting import backups

    backups.restore(file, data)
    click.echo(
        f"Restored into {data}. Start soilapp; a manager must confirm the last report number before the next is issued."
    )


@contextmanager
def _lab_in(data: Path) -> "Iterator[Lab]":
    from soilapp.lab.perform import visit
    from soilapp.store.opening import open_folder

    with closing(open_folder(data, create=False)) as folder, visit(folder) as lab:
        yield lab


def _change_people(data: Path, work: "Callable[[Action], object]") -> None:
    """Do `work` as one action, and print the last thing that it logged."""
    from soilapp.lab.core.context import Envelope
    from soilapp.lab.perform import perform

    def work_and_report(act: "Action") -> str:
        work(act)
        return act.said[-1]

    with _lab_in(data) as lab:
        click.echo(perform(lab, Envelope(), work_and_report))


@click.group()
def user() -> None:
    """List people, add one, or reset a password."""


@user.command("list")
@data_option
def list_users(data: Path) -> None:
    """Show everyone's sign-in name and role."""
    from soilapp.lab.admin import people

    with _lab_in(data) as lab:
        for person in people.everyone(lab):
            role = person["role"] if person["active"] else "deactivated"
            click.echo(f"{person['login']}\t{role}\t{person['name']}")


@user.command()
@click.argument("login")
@click.option("--name", help="As it should appear on reports. [default: the sign-in name]")
@click.option(
    "--role", type=click.Choice(["technician", "reviewer", "manager"]), default="technician", show_default=True
)
@click.password_option(help="Asked for if left out.")
@data_option
def add(login: str, name: str | None, role: "Role", password: str, data: Path) -> None:
    """Add a person."""
    from soilapp.lab.admin import people

    _change_people(data, lambda act: people.add(act, name or login, login, role, password))


@user.command("reset-password")
@click.argument("login")
@click.password_option(help="Asked for if left out.")
@data_option
def reset_password(login: str, password: str, data: Path) -> None:
    """Give someone a new password, and end their sign-ins."""
    from soilapp.lab.admin import people

    def work(act: "Action") -> None:
        person = people.by_login(act, login)
        if not person:
            raise Refusal(f"Nobody signs in as “{login}”: see soilapp user list.")
        people.set_password(act, person["id"], password)

    _change_people(data, work)


COMMANDS = [backup, restore, verify, user]
