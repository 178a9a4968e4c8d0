"""Run notebooks and store their outputs, in the form that the tests expect."""

import base64
import io
import re
import time
from pathlib import Path

import click
import nbformat
import numpy as np
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from PIL import Image
from scipy.spatial import KDTree

from nmcourse.lab.files import course_folder
from nmcourse.lab.kernel import OwnKernel
from nmcourse.lab.saving import strip_widgets

MAX_BYTES = 1_000_000
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},  # without a version, which differs between machines
}


def execute(notebook: NotebookNode, folder: Path) -> None:
    """Run every cell in a fresh kernel of this environment."""
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=OwnKernel())
    client = NotebookClient(
        notebook,
        km=manager,
        timeout=300,
        startup_timeout=300,
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )
    client.execute(cwd=str(folder), cleanup_kc=True)


def shrink_png(encoded: str) -> str:
    """Return a base64 PNG in 256 colours, if that is smaller."""
    image = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGBA")
    pixels = np.asarray(image).view(np.uint32)[..., 0]
    packed, where, counts = np.unique(pixels, return_inverse=True, return_counts=True)
    colours = packed.view(np.uint8).reshape(-1, 4)
    # The commonest colours stay exact, so that pale contour bands stay apart. An octree adds
    # the rare ones, such as a small marker's.
    common = colours[np.argsort(-counts, kind="stable")[:128]]
    rare = image.quantize(128, Image.Quantize.FASTOCTREE).getpalette("RGBA")
    palette = np.vstack([common, np.array(rare, np.uint8).reshape(-1, 4)[:128]])
    nearest = KDTree(palette).query(colours)[1].astype(np.uint8)
    small = Image.fromarray(nearest[where].reshape(pixels.shape))
    small.putpalette(palette.tobytes(), "RGBA")
    buffer = io.BytesIO()
    small.save(buffer, "PNG", optimize=True)
    return min(encoded.strip(), base64.b64encode(buffer.getvalue()).decode(), key=len)


def tidy(notebook: NotebookNode) -> None:
    """Remove whatever differs from run to run, and shrink the pictures."""
    strip_widgets(notebook)
    notebook.metadata.update(METADATA)
    for cell in notebook.cells:
        for key in ("execution", "trusted"):
            cell.metadata.pop(key, None)
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data["image/png"] = shrink_png(output.data["image/png"])


def complaints(notebook: NotebookNode) -> list[str]:
    """List the cells that wrote to stderr or showed an error."""
    return [
        f"Cell {number} ({cell.source.splitlines()[0]}) complained:\n"
        + (output.get("text") or output.evalue)
        for number, cell in enumerate(notebook.cells)
        for output in cell.get("outputs", [])
        if output.output_type == "error" or output.get("name") == "stderr"
    ]


def refresh(path: Path) -> bool:
    """Refresh one notebook and report on it. One that fails to run is left as it was."""
    notebook = nbformat.read(path, as_version=4)
    began = time.perf_counter()
    try:
        execute(notebook, path.parent)
        problems = complaints(notebook)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        problems = [re.sub(r"\x1b\[[\d;]*m", "", str(error))]
    seconds = time.perf_counter() - began
    if problems:
        click.echo("\n".join([f"{path.name}: FAILED, and left as it was.", *problems]), err=True)
        return False
    tidy(notebook)
    size = path.write_bytes(f"{nbformat.writes(notebook)}\n".encode())
    verdict = "" if size < MAX_BYTES else "  TOO LARGE: the limit is 1000 kB"
    click.echo(f"{path.name:<32} {seconds:5.1f} s {size / 1000:6.0f} kB{verdict}")
    return size < MAX_BYTES


@click.command()
@click.argument("notebooks", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
def main(notebooks: tuple[Path, ...]) -> None:
    """Run NOTEBOOKS (by default all of notebooks/ and solutions/) and store their outputs."""
    paths = notebooks or [
        path
        for name in ("notebooks", "solutions")
        for path in sorted(course_folder(name).glob("*.ipynb"))
    ]
    failed = [path.name for path in paths if not refresh(path)]
    if failed:
        raise click.ClickException(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
