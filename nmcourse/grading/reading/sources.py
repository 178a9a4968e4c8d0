"""Finding the submissions in a folder, a zip or a single file. Nothing is unpacked to disk."""

import io
import os
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from nmcourse.grading.reading.decoding import tidy
from nmcourse.grading.reading.senders import sender_of
from nmlib.errors import InputError

MB = 2**20
MAX_NOTEBOOK = 50 * MB
MAX_UNPACKED = 5 * 1024 * MB
LITTER = re.compile(
    r"__MACOSX|__pycache__|\.ipynb_checkpoints|\.virtual_documents|\.git.*|\.venv|\.nmlib"
    r"|\.DS_Store|\._.*|\.~.*|~\$.*|Thumbs\.db|desktop\.ini|.*:Zone\.Identifier",
    re.IGNORECASE,
)
TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


@dataclass(frozen=True)
class Submission:
    """One file, named by its path inside the folder or zip."""

    file: str
    size: int
    open: Callable[[], IO[bytes]]
    refusal: str = ""

    def read(self, at_most: int = MAX_NOTEBOOK) -> bytes:
        if self.refusal:
            raise InputError(self.refusal)
        if self.size > MAX_NOTEBOOK:
            raise InputError(f"Refused: the file has {self.size / MB:.0f} MB; the limit is 50 MB.")
        try:
            with self.open() as stream:
                return stream.read(min(at_most, self.size))
        except Exception as error:  # each kind of compression has errors of its own
            reason = "it has a password" if "encrypted" in str(error) else error
            raise InputError(f"The file cannot be read: {reason}.") from None

    def is_notebook(self) -> bool:
        """Go by the name, or by the content if the name has lost its ending."""
        if ".ipynb" in self.file.rpartition("/")[2].lower():
            return True
        with suppress(InputError):
            return re.search(rb'^\W*\{.*"(cells|nbformat)"', self.read(4096), re.DOTALL) is not None
        return False


def find_submissions(
    source: Path, stack: ExitStack, skip: Collection[Path] = ()
) -> tuple[list[Submission], list[str]]:
    """Return the submissions, and the names of the other files. `stack` closes the archives."""
    if source.is_dir():
        found = list(_walk(source, {path.resolve() for path in skip}, stack))
    elif source.suffix.lower() == ".zip" or zipfile.is_zipfile(source):
        found = list(_entries(_open_zip(source, source.name, stack)))
    else:
        return [_on_disk(source, source.name)], []

    found = [inner for outer in found for inner in _unwrap(outer)]
    seen: Counter[str] = Counter()
    files = []
    for submission in sorted(found, key=lambda submission: tidy(submission.file)):
        name = tidy(submission.file)
        seen[name] += 1
        files.append(replace(submission, file=name + f" ({seen[name]})" * (seen[name] > 1)))
    return _set_attachments_aside(files)


def _on_disk(path: Path, name: str) -> Submission:
    return Submission(name, path.stat().st_size, lambda: path.open("rb"))


def _refused(name: str, reason: str) -> Submission:
    return Submission(name, 0, io.BytesIO, reason)


def _walk(top: Path, skip: set[Path], stack: ExitStack) -> Iterator[Submission]:
    top = top.resolve()
    unreadable: list[OSError] = []
    for folder, folders, names in os.walk(top, onerror=unreadable.append):
        folders[:] = [n for n in folders if not LITTER.fullmatch(n) and Path(folder, n) not in skip]
        links = [name for name in folders if Path(folder, name).is_symlink()]
        for path in (Path(folder, name) for name in names + links if not LITTER.fullmatch(name)):
            name = path.relative_to(top).as_posix()
            if not Path(os.path.realpath(path)).is_relative_to(top):
                yield _refused(name, "Refused: it is a link that points outside the folder.")
            elif path in skip or not path.is_file():
                continue
            elif path.suffix.lower() == ".zip" and not sender_of(name):
                try:  # perhaps a whole class, so it is read from disk
                    yield from _entries(_open_zip(path, name, stack), name + "/")
                except InputError as error:
                    yield _refused(name, str(error))
            else:
                yield _on_disk(path, name)
    for failure in unreadable:
        name = Path(failure.filename).relative_to(top).as_posix()
        yield _refused(name, f"The folder cannot be read: {failure.strerror}.")


def _open_zip(file: Path | IO[bytes], name: str, stack: ExitStack) -> zipfile.ZipFile:
    try:
        archive = stack.enter_context(zipfile.ZipFile(file))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(f"{name} is not a whole zip file. Was the download cut short?") from None
    unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > MAX_UNPACKED:
        size = f"{unpacked / (1024 * MB):.1f} GB"
        raise InputError(f"Refused: {name} unpacks to {size}; the limit is 5 GB.")
    return archive


def _entries(archive: zipfile.ZipFile, prefix: str = "") -> Iterator[Submission]:
    for entry in archive.infolist():
        name = entry.filename
        if not entry.flag_bits & 0x800:  # macOS writes UTF-8 names without saying so
            with suppress(UnicodeError):
                name = name.encode("cp437").decode("utf-8")
        name = name.replace("\\", "/")
        parts = name.split("/")
        if ".." in parts or re.match(r"/|[A-Za-z]:", name):
            yield _refused(prefix + name, "Refused: this zip entry points outside its folder.")
        elif parts[-1] and not any(map(LITTER.fullmatch, parts)):
            yield Submission(prefix + name, entry.file_size, partial(archive.open, entry))


def _unwrap(outer: Submission) -> list[Submission]:
    """Look into a zip that a student handed in. It is read again when needed, to save memory."""
    if not outer.file.lower().endswith(".zip") or outer.refusal:
        return [outer]

    def entries(stack: ExitStack) -> list[Submission]:
        archive = _open_zip(io.BytesIO(outer.read()), "the zip", stack)
        return list(_entries(archive, outer.file + "/"))

    def reopen(index: int) -> IO[bytes]:
        with ExitStack() as stack:
            return io.BytesIO(entries(stack)[index].read())

    try:
        with ExitStack() as stack:
            inside = [
                Submission(entry.file, entry.size, partial(reopen, index), entry.refusal)
                for index, entry in enumerate(entries(stack))
                if entry.refusal or entry.is_notebook()
            ]
    except InputError as error:
        return [_refused(outer.file, str(error))]
    if len(inside) > 20:
        return [_refused(outer.file, "Refused: it holds many notebooks. Grade this zip by itself.")]
    return inside or [_refused(outer.file, "The zip holds no notebook.")]


def _set_attachments_aside(files: list[Submission]) -> tuple[list[Submission], list[str]]:
    """A file that is no notebook counts as a submission unless it came with one."""
    notebooks = {submission.file for submission in files if submission.is_notebook()}
    senders = {sender.account for sender in map(sender_of, notebooks) if sender}
    stems = {name.rpartition(".")[0] for name in notebooks}
    folders = Counter(PurePosixPath(name).parent for name in notebooks)
    several_folders = len({PurePosixPath(submission.file).parent for submission in files}) > 1

    def is_attachment(name: str) -> bool:
        if sender := sender_of(name):
            return sender.account in senders
        folder = PurePosixPath(name).parent
        own_folder = several_folders and folder.name != "" and folders[folder] == 1
        return own_folder or name.rpartition(".")[0] in stems or name.lower().endswith(TABLES)

    aside = {s.file for s in files if s.file not in notebooks and not s.refusal}
    aside = set(filter(is_attachment, aside))
    return [submission for submission in files if submission.file not in aside], sorted(aside)
