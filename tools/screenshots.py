"""Run a notebook in a real JupyterLab and take screenshots of its pages or its slides."""

import shutil
import sys
import tempfile
from pathlib import Path

import click
from PIL import Image, ImageDraw, ImageOps

from nmcourse.lab.layout import lay_out

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "browser"))

from deck import slides
from harness import NO_BROWSER, Notebook, Server, chromium, find_chromium

SCROLLER = "panel.content.node.querySelector('.jp-WindowedPanel-outer')"


def shoot_pages(notebook: Notebook, out: Path) -> list[Path]:
    """Scroll through the notebook, a window at a time with a little overlap."""
    height, window = notebook.evaluate(
        f"""const last = panel.content.widgets.at(-1).node, box = {SCROLLER};
        box.scrollTop = 0;
        const height = last.getBoundingClientRect().bottom - box.getBoundingClientRect().top;
        return [Math.ceil(height), box.clientHeight]"""
    )
    paths = []
    for number, top in enumerate(range(0, max(height - 60, 1), window - 60), start=1):
        notebook.evaluate(f"{SCROLLER}.scrollTop = argument", top)
        notebook.settle()
        paths.append(out / f"page-{number:02}.png")
        notebook.page.screenshot(path=paths[-1])
    return paths


def shoot_slides(notebook: Notebook, out: Path, faults: list[str]) -> list[Path]:
    """Take each slide, and add those that overflow to `faults`."""
    paths = []
    for slide in slides(notebook):
        paths.append(out / f"slide-{slide.number:02}.png")
        notebook.page.wait_for_timeout(200)  # the deck's fade
        notebook.page.screenshot(path=paths[-1])
        if slide.overflow:
            faults.append(
                f"Slide {slide.number} (cell {slide.cell}, {slide.title!r}): {slide.overflow}"
            )
    return paths


def contact_sheets(paths: list[Path], columns: int, rows: int) -> None:
    """Put the screenshots side by side at half size, each with its name."""
    count = columns * rows
    for number, first in enumerate(range(0, len(paths), count), start=1):
        tiles = []
        for path in paths[first : first + count]:
            tile = ImageOps.expand(Image.open(path).convert("RGB").reduce(2), (3, 20, 3, 3), "grey")
            ImageDraw.Draw(tile).text((6, 2), path.stem, fill="white", font_size=14)
            tiles.append(tile)
        width, height = tiles[0].size
        sheet = Image.new("RGB", (columns * width, -(-len(tiles) // columns) * height), "grey")
        for index, tile in enumerate(tiles):
            sheet.paste(tile, (index % columns * width, index // columns * height))
        sheet.save(paths[0].with_name(f"{paths[0].stem.split('-')[0]}s-sheet-{number}.png"))


@click.command()
@click.argument("source", metavar="NOTEBOOK", type=click.Path(exists=True, path_type=Path))
@click.argument("out", metavar="OUTDIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--slides", "as_slides", is_flag=True, help="Take the slides, at 1280 × 720.")
@click.option("--dark", is_flag=True, help="Use the dark theme.")
@click.option("--stored", is_flag=True, help="Show the stored outputs; run nothing.")
def main(source: Path, out: Path, as_slides: bool, dark: bool, stored: bool) -> None:
    """Run a copy of NOTEBOOK in JupyterLab and write screenshots and contact sheets to OUTDIR.

    Fails if a cell raises, a widget is broken or a slide overflows.
    """
    if find_chromium() is None:
        raise click.ClickException(NO_BROWSER)
    out.mkdir(parents=True, exist_ok=True)
    kind = "slide" if as_slides else "page"
    for old in [*out.glob(f"{kind}-[0-9][0-9].png"), *out.glob(f"{kind}s-sheet-[0-9].png")]:
        old.unlink()
    faults: list[str] = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        server = Server(Path(scratch))
        lay_out(server.folder)
        (server.folder / "notebooks").mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, server.folder / "notebooks" / source.name)
        size = (1280, 720 if as_slides else 1400)
        with server, chromium() as browser:
            notebook = Notebook(browser, server, f"notebooks/{source.name}", size)
            if dark:
                notebook.use_dark_theme()
            if not stored:
                try:
                    notebook.run_all()
                except RuntimeError as error:
                    faults.append(str(error))
            faults += notebook.widget_errors()
            paths = shoot_slides(notebook, out, faults) if as_slides else shoot_pages(notebook, out)
    contact_sheets(paths, columns=3, rows=3 if as_slides else 2)
    click.echo(f"Wrote {len(paths)} {kind}s and their contact sheets to {out}")
    if faults:
        raise click.ClickException("\n".join(["Something is wrong:", *faults]))


if __name__ == "__main__":
    main()
