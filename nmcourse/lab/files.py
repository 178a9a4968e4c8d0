"""Where the course's notebooks are, in a checkout or in an installed wheel."""

from pathlib import Path

FOLDERS = ("notebooks", "exercises", "solutions")

# The text cell above every notebook's imports. The web edition puts its own address in its place.
COLAB_LINE = (
    "In Colab, first upload the course's zip file and run "
    "`%pip install -q ./nmlib*.zip` in a new cell."
)


def course_folder(name: str) -> Path:
    """Return the course's own "notebooks", "exercises" or "solutions" folder."""
    if name not in FOLDERS:
        raise ValueError(f"name must be one of {', '.join(FOLDERS)}, not {name!r}.")
    here = Path(__file__).resolve().parent
    packaged = here / "material"
    return (packaged if packaged.is_dir() else here.parents[1]) / name
