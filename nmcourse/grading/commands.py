"""The teacher's commands. Each imports its work when it runs, so `--help` is quick."""

import atexit
import gc
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from nmcourse.grading.running.isolation import Isolation
from nmcourse.grading.running.limits import Limits
from nmlib.errors import InputError

A_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
A_FOLDER = click.Path(file_okay=False, path_type=Path)
POSITIVE = click.FloatRange(min=0, min_open=True)

encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="Code page of a file that is not Unicode, such as cp1250.  [default: detected]",
)


@contextmanager
def _short_errors() -> Iterator[None]:
    """Show a mistake in the input, or a file that cannot be opened, without a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the console's code page
        sys.stdout.reconfigure(errors="replace")
    try:
        yield
    except InputError as error:
        raise click.ClickException(str(error)) from error
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        raise click.ClickException(f"{where}{error.strerror or error}") from error


@click.command()
@click.argument("folder", metavar="DIR", type=A_FOLDER)
@click.argument("homeworks", metavar="[HOMEWORK]...", nargs=-1)
@click.option("--term", required=True, metavar="LABEL", help="The term, such as 2027-spring.")
@encoding_option
def release(folder: Path, homeworks: tuple[str, ...], term: str, encoding: str | None) -> None:
    """Write the students' copies of the homework for a term.

    HOMEWORK is a name such as hw03, or your own file, such as week5.toml. All the course's are
    written to DIR unless you name some. A file that differs is never overwritten.
    """
    from nmcourse.grading.release import write_copies

    with _short_errors():
        for line in write_copies(folder, term, homeworks, encoding):
            click.echo(line)


@click.command(context_settings={"show_default": True})
@click.argument("file", type=A_FILE)
@click.option("--out", required=True, metavar="DIR", type=A_FOLDER, help="Where the papers go.")
@click.option("--versions", type=click.IntRange(1, 26), metavar="N", default=2, help="How many.")
@click.option("--label", "--term", default="", help="Any text. Another label gives other numbers.")
@encoding_option
def exam(file: Path, out: Path, versions: int, label: str, encoding: str | None) -> None:
    """Write an exam paper in several versions, with worked keys, as LaTeX.

    FILE is your own homework file, such as week5.toml. A file that differs is never overwritten.
    """
    from nmcourse.grading.release import write_exam

    with _short_errors():
        for line in write_exam(file, out, label, versions, encoding):
            click.echo(line)


@click.command(context_settings={"show_default": True})
@click.argument("homework")
@click.argument("submissions", type=click.Path(exists=True, path_type=Path))
@click.option("--out", required=True, metavar="DIR", type=A_FOLDER, help="Where the marks go.")
@click.option(
    "--term", metavar="LABEL", help="The released term.  [default: the one that most use]"
)
@click.option("--class-list", "--roster", type=A_FILE, help="A CSV file of names and student IDs.")
@click.option("--id-column", metavar="HEADER", help="The class list's column of student IDs.")
@click.option(
    "--worksheet", type=A_FILE, help="Moodle's grading worksheet: groups, drafts and late work."
)
@click.option("--trust-ids", is_flag=True, help="Under anonymous marking, believe the IDs.")
@encoding_option
@click.option(
    "--semicolons", is_flag=True, help="Write grades.csv with semicolons and decimal commas."
)
@click.option(
    "--cell-timeout", type=POSITIVE, metavar="N", default=Limits.cell, help="Seconds for one cell."
)
@click.option(
    "--timeout", type=POSITIVE, metavar="N", default=Limits.total, help="Seconds for a submission."
)
@click.option(
    "--memory",
    type=click.IntRange(min=256),
    metavar="N",
    default=Limits.memory,
    help="MB for a submission.",
)
@click.option(
    "--max-output",
    type=click.IntRange(min=1),
    metavar="N",
    default=Limits.output,
    help="MB that a cell prints.",
)
@click.option(
    "--max-files",
    type=click.IntRange(min=1),
    metavar="N",
    default=Limits.files,
    help="MB of files written.",
)
@click.option(
    "--jobs",
    "-j",
    type=click.IntRange(min=1),
    metavar="N",
    help="Submissions at once.  [default: all cores]",
)
@click.option(
    "--require-isolation", is_flag=True, help="Refuse to run students' code unless it is isolated."
)
def grade(
    homework: str,
    submissions: Path,
    out: Path,
    term: str | None,
    class_list: Path | None,
    id_column: str | None,
    worksheet: Path | None,
    trust_ids: bool,
    encoding: str | None,
    semicolons: bool,
    cell_timeout: float,
    timeout: float,
    memory: int,
    max_output: int,
    max_files: int,
    jobs: int | None,
    require_isolation: bool,
) -> None:
    """Mark a class's homework.

    HOMEWORK is a name such as hw03, or your own file. SUBMISSIONS is a folder, one notebook, or a
    zip from Moodle or Canvas. DIR gets grades.csv, a feedback page for each student and a report.

    Run it again to resume, or to add late work. Your corrections in grades.csv are kept.
    """
    gc.set_threshold(50_000)  # loading makes many objects, and little garbage
    atexit.register(gc.freeze)  # or Python looks through all its objects before it ends
    from nmcourse.grading.batch import grade_class

    def approve(isolation: Isolation, files: int) -> None:
        if isolation.gaps and require_isolation:
            raise InputError(f"{isolation} You gave --require-isolation, so nothing was run.")
        click.echo(isolation)
        if isolation.gaps and files and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
            click.confirm("Run it all the same?", abort=True)

    with _short_errors():
        grade_class(
            homework,
            submissions,
            out,
            term=term,
            class_list=class_list,
            id_column=id_column,
            worksheet=worksheet,
            trust_ids=trust_ids,
            limits=Limits(cell_timeout, timeout, memory, max_output, max_files),
            jobs=jobs,
            semicolons=semicolons,
            encoding=encoding,
            say=click.echo,
            approve=approve,
        )


@click.command()
@click.argument("grades", type=A_FILE)
@click.argument("downloaded", type=A_FILE)
@click.option(
    "--out",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The filled copy, to upload.",
)
@click.option("--column", metavar="HEADER", help="The column to fill.  [default: detected]")
@click.option(
    "--out-of", type=POSITIVE, metavar="N", help="The maximum mark.  [default: the file's own]"
)
@click.option(
    "--with-comments", is_flag=True, help="Upload Moodle's comments too. They lose their layout."
)
@encoding_option
def gradebook(
    grades: Path,
    downloaded: Path,
    out: Path,
    column: str | None,
    out_of: float | None,
    with_comments: bool,
    encoding: str | None,
) -> None:
    """Fill the marks into a Moodle worksheet or a Canvas gradebook.

    GRADES is the grades.csv that `nmlib grade` wrote, with your corrections. DOWNLOADED is the
    CSV file from Moodle or Canvas. Rows that still wait for review are left out and listed.
    """
    from nmcourse.grading.publishing.gradebook import fill_gradebook

    with _short_errors():
        for line in fill_gradebook(
            grades, downloaded, out, column, out_of, encoding, with_comments
        ):
            click.echo(line)


@click.command()
@click.argument("marks", type=click.Path(exists=True, path_type=Path))
@click.option(
    "--out",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The zip, to upload.",
)
@click.option(
    "--hold-answers", is_flag=True, help="Leave out the right answers, until late work is in."
)
@encoding_option
def feedback(marks: Path, out: Path, hold_answers: bool, encoding: str | None) -> None:
    """Write the students' feedback as one zip for Moodle or Canvas.

    MARKS is the folder that `nmlib grade` wrote. A page has the student's questions, their answers
    beside the right ones, their slips, and your words from a column "comment" in grades.csv.
    Rows that still wait for review are left out and listed.
    """
    from nmcourse.grading.publishing.feedback import write_feedback

    with _short_errors():
        for line in write_feedback(marks, out, not hold_answers, encoding):
            click.echo(line)
