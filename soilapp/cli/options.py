"""What the commands share."""

from collections.abc import Callable
from pathlib import Path

import click
import platformdirs

Command = Callable[..., None]


def usual_folder() -> Path:
    return platformdirs.user_data_path("soilapp", appauthor=False)


def data_option(command: Command) -> Command:
    help_text = "The folder that holds the lab. [default: your user data folder]"
    return click.option(
        "--data", type=Path, envvar="SOILAPP_DATA", default=usual_folder, metavar="DIR", help=help_text
    )(command)


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return apply
