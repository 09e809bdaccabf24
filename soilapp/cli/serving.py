"""The commands that start the server: `serve` and `demo`."""

import io
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack

import click

from soilapp import __version__
from soilapp.cli.options import data_option, together
from soilapp.errors import Refusal

if TYPE_CHECKING:
    from soilapp.hosting.running import Site
    from soilapp.store.folder import Folder


class _ListeningOptions(TypedDict):
    """What click passes for `listening_options`."""

    host: str
    port: int
    https_port: int | None
    https: bool
    cert: Path | None
    key: Path | None
    behind_proxy: bool


listening_options = together(
    click.option("--host", default="0.0.0.0", show_default=True, help="The address to listen on."),
    click.option(
        "--port", type=click.IntRange(0, 65535), default=8080, show_default=True, help="0 takes any free port."
    ),
    click.option("--https-port", type=click.IntRange(0, 65535), help="[default: the next port up]"),
    click.option("--no-https", "https", is_flag=True, flag_value=False, default=True, help="Serve plain HTTP only."),
    click.option("--cert", type=Path, metavar="FILE", help="Your own certificate chain, as PEM."),
    click.option("--key", type=Path, metavar="FILE", help="Its private key, as PEM."),
    click.option(
        "--behind-proxy", is_flag=True, envvar="SOILAPP_BEHIND_PROXY", help="Believe one proxy's X-Forwarded headers."
    ),
)


def _print_qr(text: str) -> None:
    import qrcode

    symbol = qrcode.QRCode(border=2)
    symbol.add_data(text)
    drawing = io.StringIO()
    symbol.print_ascii(drawing, invert=True)
    click.echo(drawing.getvalue())


def _say_if_upgrading(folder: "Folder") -> None:
    from soilapp.lab.core.context import Lab
    from soilapp.lab.integrity import upgrade

    db = folder.borrow()
    if upgrade.is_due(Lab(folder, db)):
        click.echo(
            "Upgrading the lab, once. Every result is checked, which can take some minutes in a large one.", err=True
        )
    folder.give_back(db)


def _print_link(folder: "Folder", address: str, purpose: Literal["demo", "setup"], invitation: str) -> None:
    from soilapp.web.core.access import link_token

    link = f"{address}/{purpose}/{link_token(folder.secret(), purpose)}"
    click.echo(f"{invitation}:\n\n  {link}\n")
    _print_qr(link)


def _announce(folder: "Folder", site: "Site", is_demo: bool) -> None:
    """Say where the lab is, once the server is listening. A demo, or a lab with nobody in it, gets a link to enter."""
    from soilapp.hosting import disks
    from soilapp.lab.admin import people
    from soilapp.lab.perform import visit

    addresses = site.addresses()
    with visit(folder) as lab:
        needs_setting_up = not people.anyone(lab)
    if is_demo:
        _print_link(folder, addresses[0], "demo", "Open the demo, as its manager")
    elif needs_setting_up:
        _print_link(folder, addresses[0], "setup", "Set up your lab with this one-time link")
    click.echo(f"soilapp {__version__} is at {' and '.join(addresses)}")
    if warning := disks.warning_about(folder.path):
        click.echo(warning, err=True)
    click.echo(f"Its data is in {folder.path}. Press Ctrl+C to stop.")


def _serve(data: Path, listening: _ListeningOptions, is_demo: bool) -> None:
    from soilapp.hosting import running
    from soilapp.store.opening import open_folder
    from soilapp.web import create_app

    if listening["key"] and not listening["cert"]:
        raise Refusal("--key goes with --cert: give both, or neither.")
    folder = open_folder(data)
    site = running.Site(**listening)
    _say_if_upgrading(folder)
    try:
        app = create_app(folder, site=site)
        running.run(app, folder, site, lambda: _announce(folder, site, is_demo))
    finally:
        folder.close()


@click.command()
@data_option
@listening_options
def serve(data: Path, **listening: Unpack[_ListeningOptions]) -> None:
    """Serve the lab to the local network."""
    _serve(data, listening, is_demo=False)


@click.command()
@click.option(
    "--data", type=Path, envvar="SOILAPP_DATA", metavar="DIR", help="An empty folder. [default: a temporary one]"
)
@listening_options
@click.option(
    "--samples", type=click.IntRange(0, 200_000), default=0, metavar="N", help="Add past work, up to N samples in all."
)
def demo(data: Path | None, samples: int, **listening: Unpack[_ListeningOptions]) -> None:
    """Serve a made-up lab, with work at every stage."""
    from soilapp.demo import fill

    with ExitStack() as cleanup:
        if data is None:
            temporary = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="soilapp-demo-"))
            data = Path(temporary)
        fill(data, samples, lambda done: click.echo(f"{done} of {samples} samples made", err=True))
        _serve(data, listening, is_demo=True)


COMMANDS = [serve, demo]
