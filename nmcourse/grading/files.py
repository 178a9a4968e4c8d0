"""Writing a file so that an interruption leaves the old one or the new one, never half of it."""

import json
import os
from pathlib import Path
from typing import Any
from uuid import uuid4


def write_whole(path: Path, data: bytes) -> None:
    """Replace `path` with `data` in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid4().hex}.part")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, value: Any) -> None:
    """A dataclass within the value is written as its fields."""
    write_whole(path, json.dumps(value, default=vars).encode())
