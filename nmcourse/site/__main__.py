"""`python start.py site` ends up here."""

from pathlib import Path

import click

from nmcourse.lab.files import course_folder
from nmcourse.site.build import build
from nmlib.errors import InputError


@click.command()
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="_site",
    show_default=True,
    help="The folder to write. An earlier site there is replaced.",
)
@click.option(
    "--address",
    metavar="URL",
    help="Where the site will be published. Its notebooks then install from there in Colab.",
)
def main(out: Path, address: str | None) -> None:
    """Build the web edition."""
    try:
        build(course_folder("notebooks").parent, out, address)
    except (InputError, OSError) as error:
        raise click.ClickException(str(error)) from None
    click.echo(f"The site is ready. Open {out.resolve() / 'index.html'}")


if __name__ == "__main__":
    main(prog_name="python start.py site")
