"""`serve` and `demo`."""

import io
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from soilapp import __version__
from soilapp.cli.options import data_option, together
from soilapp.errors import Refusal

if TYPE_CHECKING:
    from soilapp.store.folder import Folder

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
    symbol.print_ascii(drawing := io.StringIO(), invert=True)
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


def _serve(data: Path, is_demo: bool, **listening: Any) -> None:
    from soilapp.hosting import disks, running
    from soilapp.lab.admin import people
    from soilapp.lab.perform import visit
    from soilapp.store.opening import open_folder
    from soilapp.web import create_app
    from soilapp.web.core.access import link_token

    if listening["key"] and not listening["cert"]:
        raise Refusal("--key goes with --cert: give both, or neither.")
    folder, site = open_folder(data), running.Site(**listening)
    _say_if_upgrading(folder)

    def announce() -> None:
        addresses = site.addresses()
        with visit(folder) as lab:
            purpose = "demo" if is_demo else None if people.anyone(lab) else "setup"
        if purpose:
            link = f"{addresses[0]}/{purpose}/{link_token(folder.secret(), purpose)}"
            invitation = "Open the demo, as its manager" if is_demo else "Set up your lab with this one-time link"
            click.echo(f"{invitation}:\n\n  {link}\n")
            _print_qr(link)
        click.echo(f"soilapp {__version__} is at {' and '.join(addresses)}")
        if warning := disks.warning_about(folder.path):
            click.echo(warning, err=True)
        click.echo(f"Its data is in {folder.path}. Press Ctrl+C to stop.")

    try:
        running.run(create_app(folder, site=site), folder, site, announce)
    finally:
        folder.close()


@click.command()
@data_option
@listening_options
def serve(data: Path, **listening: Any) -> None:
    """Serve the lab to the local network."""
    _serve(data, is_demo=False, **listening)


@click.command()
@click.option(
    "--data", type=Path, envvar="SOILAPP_DATA", metavar="DIR", help="An empty folder. [default: a temporary one]"
)
@listening_options
@click.option(
    "--samples", type=click.IntRange(0, 200_000), default=0, metavar="N", help="Add past work, up to N samples in all."
)
def demo(data: Path | None, samples: int, **listening: Any) -> None:
    """Serve a made-up lab, with work at every stage."""
    from soilapp.demo import fill

    with ExitStack() as cleanup:
        data = data or Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="soilapp-demo-")))
        fill(data, samples, lambda done: click.echo(f"{done} of {samples} samples made", err=True))
        _serve(data, is_demo=True, **listening)


COMMANDS = [serve, demo]
