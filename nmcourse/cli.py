"""The `nmlib` command."""

import click

from nmcourse.grading.commands import exam, feedback, grade, gradebook, release
from nmcourse.lab.commands import init, lab, live
from nmlib import __version__


@click.group(
    commands=[init, lab, live, release, grade, gradebook, feedback, exam],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="nmlib", message="%(prog)s %(version)s")
def main() -> None:
    """A Jupyter course on unconstrained optimisation.

    To begin, run `nmlib lab DIR`, which copies the course into DIR and opens it.
    """
