"""The commands `nmlib init`, `nmlib lab` and `nmlib live`."""

import contextlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click

from nmcourse.lab.layout import START, lay_out, write_new
from nmlib.errors import InputError


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--solutions", is_flag=True, help="Also copy the worked solutions.")
def init(folder: Path, solutions: bool) -> None:
    """Copy the lessons and the homework into DIR.

    A file that is already there is never overwritten.
    """
    _lay_out(folder.expanduser(), solutions=solutions)
    click.echo(f'To open the course: nmlib lab "{folder}"')


@click.command(context_settings={"ignore_unknown_options": True}, options_metavar="")
@click.argument("arguments", metavar="[DIR] [OPTIONS]", nargs=-1, type=click.UNPROCESSED)
def lab(arguments: tuple[str, ...]) -> None:
    """Open the course in JupyterLab.

    DIR is the current folder unless given; the course is copied there if it is missing.
    Other options go to JupyterLab, for example --no-browser or --port 9000.
    """
    from nmcourse.lab.lab import run, split_arguments

    folders, options = split_arguments(arguments)
    if len(folders) > 1:
        raise click.UsageError("Give one folder, in quotes if its name has spaces.")
    folder = Path(folders[0]).expanduser() if folders else _current_course()
    if folder.is_file():
        raise click.UsageError(f"{folder} is a file. Give the course's folder.")
    if not (folder / START).is_file():
        _lay_out(folder)
    click.echo("Starting JupyterLab. Leave this window open; Ctrl+C twice stops it.")
    with _short_errors():
        run(folder, options)


@click.command()
@click.argument("lesson")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="The notebook, or the folder, to write to.  [default: live/]",
)
def live(lesson: str, out: Path | None) -> None:
    """Write a copy of a lesson to type along in.

    LESSON is its number, for example 02. The type-along cells keep only their prompts.
    """
    from nmcourse.lab.live import find_lesson, live_file

    folder = _current_course()
    with _short_errors():
        source = find_lesson(lesson, folder)
        target = out.expanduser() if out else folder / "live"
        if target.suffix != ".ipynb":
            target /= source.name
        outcome = write_new(target, live_file(source, target, folder))
    if outcome == "kept":
        raise click.ClickException(
            f"Kept {target}, which differs from a fresh copy. "
            "Rename or delete it, or choose another name with --out."
        )
    click.echo(f"Wrote {target}" if outcome == "written" else f"{target} is already a fresh copy.")


def _current_course() -> Path:
    """The current folder, or the one above it when we are among the course's notebooks."""
    here = Path.cwd()
    inside = here.name in ("notebooks", "exercises", "solutions", "live")
    return Path("..") if inside and (here.parent / START).is_file() else Path()


def _lay_out(folder: Path, *, solutions: bool = False) -> None:
    with _short_errors():
        outcomes = lay_out(folder, solutions=solutions)
    for path, outcome in outcomes.items():
        if outcome == "kept":
            click.echo(f"Kept your {path}, which differs from the course's.")
    count = Counter(outcomes.values())
    click.echo(
        f"The course is in {folder.resolve()}: {count['written']} written, "
        f"{count['same']} already there, {count['kept']} kept."
    )
    if count["kept"]:
        click.echo("To get the course's version of a file, rename yours and run `nmlib init`.")


@contextlib.contextmanager
def _short_errors() -> Iterator[None]:
    """Show a bad input, or a folder that cannot be written to, without a traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        raise click.ClickException(str(error)) from None
