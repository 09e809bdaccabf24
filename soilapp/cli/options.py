"""The `--data` option that the commands share, and a way to share several options at once."""

from collections.abc import Callable
from pathlib import Path

import click
import platformdirs

Command = Callable[..., None]


def usual_folder() -> Path:
    return platformdirs.user_data_path("soilapp", appauthor=False)


def data_option(command: Command) -> Command:
    option = click.option(
        "--data",
        type=Path,
        envvar="SOILAPP_DATA",
        default=usual_folder,
        metavar="DIR",
        help="The folder that holds the lab. [default: your user data folder]",
    )
    return option(command)


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator that does the work of several, as if they were written above the command in this order."""

    def apply(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return apply
