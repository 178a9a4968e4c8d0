"""`nmlib feedback`: every student's page, in the zip that Moodle or Canvas hands out."""

import io
import re
import statistics
import zipfile
from collections import Counter
from pathlib import Path

from tqdm import tqdm

from nmcourse.grading.files import write_whole
from nmcourse.grading.publishing.corrections import Entry
from nmcourse.grading.publishing.ledger import GRADES, Ledger
from nmcourse.grading.publishing.marksheet import GRADED, label, locked
from nmcourse.grading.publishing.pages import comment_of, student_page
from nmcourse.grading.reading.people import words_of
from nmcourse.grading.reading.senders import sender_of
from nmlib.errors import InputError

BY_HAND = "hand-back"
HOW_TO_UPLOAD = {
    "Moodle": 'In Moodle, choose "Upload multiple feedback files in a zip". The assignment '
    'needs "Feedback files" among its feedback types. A later upload replaces these pages.',
    "Canvas": 'In Canvas, choose "Re-Upload Submissions". Canvas shows each page under the name '
    "of the student's own file, so tell them to save it with the ending .html.",
    "": "The submissions came from neither Moodle nor Canvas, so hand the pages back yourself.",
}


def write_feedback(folder: Path, out: Path, answers: bool, encoding: str | None) -> list[str]:
    """Write the zip, and return what to tell the teacher."""
    folder = folder.parent if folder.name == GRADES else folder
    ledger = Ledger.load(folder)
    if not (ledger and ledger.entries):
        raise InputError(f"{folder} holds no marks. Give the --out folder of `nmlib grade`.")
    _check_replaceable(out)
    entries, remarks = ledger.current(folder / GRADES, encoding)
    entries = [entry for entry in entries if entry.result]
    senders = [sender for entry in entries if (sender := sender_of(entry.written["file"]))]
    platform = statistics.mode(sender.platform for sender in senders) if senders else ""

    pages: dict[str, Entry] = {}
    by_hand: dict[Path, Entry] = {}
    waiting = []
    taken: Counter[str] = Counter()
    for entry in entries:
        if entry.written["status"] != GRADED:
            waiting.append(label(entry.written))
        elif name := _name(entry, platform, ledger.homework):
            taken[name] += 1
            pages[name + f"-{taken[name]}" * (taken[name] > 1) + ".html"] = entry
        else:
            by_hand[folder / BY_HAND / entry.page] = entry
    for path, entry in by_hand.items():
        write_whole(path, student_page(ledger, entry, full=True, answers=answers))
    unplaced = [f"{label(entry.written)}: {path}" for path, entry in by_hand.items()]
    if by_hand and not pages:
        return [f"{platform} can place no page, so there is no zip. Hand these back:", *unplaced]
    if not pages:
        raise InputError(f"No submission in {folder / GRADES} is graded yet. Settle the reviews.")

    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, entry in tqdm(pages.items(), unit=" pages", desc="Writing", leave=False):
            archive.writestr(name, student_page(ledger, entry, full=True, answers=answers))
    try:
        write_whole(out, data.getvalue())
    except PermissionError:
        raise locked(out) from None

    said = [
        f"Wrote {out}: {len(pages)} of {len(entries)} submissions have a page, "
        + ("with the right answers." if answers else "with the right answers held back.")
    ]
    if commented := sum(bool(comment_of(entry.written)) for entry in pages.values()):
        said.append(f'Pages with your words from the column "comment": {commented}.')
    marks = [entry.result.marks for entry in pages.values() if entry.result]
    if plain := sum(not mark.record for mark, *_ in filter(None, marks)):
        said.append(
            f"Pages marked by an earlier nmlib, which keep its words and have no right answers or "
            f"pictures: {plain}. To get those, grade into a new folder; marks may then differ."
        )
    for title, items in (
        ("Left out, still in review", waiting),
        (f"Left out, as {platform} cannot place them; hand these back yourself", unplaced),
    ):
        said += [f"{title} ({len(items)}):", *(f"  {item}" for item in items)] if items else []
    return [*said, *remarks, "\n" + HOW_TO_UPLOAD[platform]]


def _check_replaceable(out: Path) -> None:
    """An earlier zip of pages may be replaced, but never the submissions or anything else."""
    if out.exists():
        if zipfile.is_zipfile(out):
            with zipfile.ZipFile(out) as archive:
                if all(re.search(r"-feedback(-\d+)?\.html$", n) for n in archive.namelist()):
                    return
        raise InputError(f"{out} is there, and is not a zip of feedback. Choose another --out.")


def _name(entry: Entry, platform: str, homework: str) -> str:
    """The name by which the platform finds whose page it is, or "" if it has none."""
    if not platform:
        return f"{Path(entry.page).stem}-feedback"
    sender, page = sender_of(entry.written["file"]), "-".join([*words_of(homework), "feedback"])
    if not sender or sender.platform != platform or not sender.number:
        return ""
    if platform == "Moodle":  # it splits at underscores, and skips a name that looks hidden
        name = sender.name.replace("_", " ").lstrip(".~ ")
        return f"{name}_{sender.number}_assignsubmission_file_{page}"
    if not sender.attachment:
        return ""
    # Canvas takes the first two parts that are numbers, so the name must not be one.
    name = sender.name.replace("_", "")
    name = "" if sender.anonymous else f"{name}_" if name.strip("0123456789") else "student_"
    return f"{name}{sender.number}_{sender.attachment}_{page}"
