"""Made-up submissions, built from the real masters, and the commands as a teacher runs them."""

import csv
import io
import json
import re
import zipfile

from click.testing import CliRunner

from nmcourse.cli import main as cli
from nmcourse.homework import marking
from nmcourse.lab.files import course_folder

TERM = "2027-spring"
TASKS = {task.key: task.points for task in marking.outline("hw03")}
FULL = sum(TASKS.values())


def code_cell(source):
    return {
        "cell_type": "code",
        "metadata": {},
        "source": source,
        "outputs": [],
        "execution_count": None,
    }


def notebook(student, *, term=TERM, homework="hw03", before=(), after=(), swap=()):
    """A master with the ID filled in, cells added at either end, and text swapped in its code."""
    [path] = course_folder("solutions").glob(f"{homework}*.ipynb")
    book = json.loads(path.read_bytes())
    swaps = {
        'STUDENT_ID = "practice"': f"STUDENT_ID = {json.dumps(student)}",
        'TERM = "practice"': f"TERM = {json.dumps(term)}",
        **dict(swap),
    }
    cells = [cell for cell in book["cells"] if cell["cell_type"] == "code"]
    for old, new in swaps.items():
        cell = next(cell for cell in cells if old in "".join(cell["source"]))
        cell["source"] = "".join(cell["source"]).replace(old, new)
    book["cells"] = [*map(code_cell, before), *book["cells"], *map(code_cell, after)]
    return book


def as_bytes(content):
    if isinstance(content, dict):
        content = json.dumps(content, indent=1, ensure_ascii=False)
    return content.encode() if isinstance(content, str) else content


def make_folder(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))
    return folder


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return data.getvalue()


def moodle(name, participant, file="hw03.ipynb"):
    return f"{name}_{participant}_assignsubmission_file/{file}"


def nmlib(*arguments, fails=False):
    """Run a command and return what it printed."""
    result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    assert (result.exit_code != 0) == fails, result.output
    return result.output


def read_rows(path, **options):
    with path.open(encoding=options.pop("encoding", "utf-8-sig"), newline="") as file:
        return list(csv.DictReader(file, **options))


def grade(source, out, *options, homework="hw03", key="file"):
    """Grade, and return the rows of grades.csv by file (without its ending) or another column."""
    nmlib("grade", homework, source, "--out", out, "--term", TERM, *options)
    return {row[key].removesuffix(".ipynb"): row for row in read_rows(out / "grades.csv")}


def outcome(row):
    return row["status"], float(row["score"]) if row["score"] else None


def edit(path, changes, *, excel=None):
    """Change cells of grades.csv, by student. `excel` saves it as Excel does in that code page."""
    semicolons = b";name;" in path.read_bytes()
    data = path.read_bytes().decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(data), delimiter=";" if semicolons else ","))
    for row in rows:
        row.update(changes.get(row["student"], {}))
        for column, value in row.items():
            if excel and re.fullmatch(r"\d+(\.\d+)?", value):
                row[column] = f"{float(value):.6G}" if len(value) > 11 else f"{float(value):.11g}"
                row[column] = row[column].replace(".", ",")
    text = io.StringIO()
    columns = list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.DictWriter(text, columns, delimiter=";" if excel or semicolons else ",")
    writer.writeheader()
    writer.writerows(rows[::-1] if excel else rows)
    path.write_bytes(text.getvalue().encode(excel or "utf-8-sig", errors="replace"))
