"""The web edition in Chromium.

The tests build every page, but record only a made-up lesson's explorers. With NMLIB_SITE set to a
site that is already built, they build nothing and go through every page and explorer of that one.
"""

import base64
import gzip
import json
import os
import re
import shutil
import threading
import zipfile
from functools import cache, partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import nmlib as nm
from nmcourse.lab.files import COLAB_LINE
from nmcourse.site.build import PUBLIC, build
from nmlib.errors import InputError
from refresh import refresh

pytestmark = pytest.mark.browser

ROOT = Path(__file__).parents[2]
BUILT = os.environ.get("NMLIB_SITE") and (ROOT / os.environ["NMLIB_SITE"]).resolve()
TRIAL = "notebooks/99_trial.html"
ADDRESS = "https://example.org/course/"
F, SIMPLEX = "(x1 - 3)^2 + 4(x2 - 2)^2 + x1 x2", [(0, 0), (1, 0), (0, 1)]
FORM = """
from nmlib.widgets.pictured import Pictured

class Form(Pictured):
    def still(self):
        return explorer.still()

Form()
"""

if BUILT:
    assert (BUILT / "index.html").is_file(), "Build the site first: python start.py site"
    PAGES = sorted(path.relative_to(BUILT).as_posix() for path in BUILT.rglob("*.html"))
    LIVE = [name for name in PAGES if "data-held" in (BUILT / name).read_text(encoding="utf-8")]
else:
    heaviest = max(ROOT.glob("notebooks/*.ipynb"), key=lambda path: path.stat().st_size)
    PAGES, LIVE = ["index.html", TRIAL, f"notebooks/{heaviest.stem}.html"], [TRIAL]


def on_the_trial(test):
    """Leave out a test of the made-up lesson when the site at hand does not have it."""
    return None if BUILT else test


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if BUILT:
        return BUILT
    course = tmp_path_factory.mktemp("curso de otimização")
    for name in [*PUBLIC, "solutions"]:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, course / name)
    (course / "grades.csv").write_text("student,score\n")
    cells = [
        new_markdown_cell("# 99. A trial\n\nThe xylophone has\n$$f(x) = x^2$$\nand $\\alpha$."),
        new_markdown_cell(COLAB_LINE),
        new_code_cell("import nmlib as nm"),
        new_code_cell("print('in view')  # folded", metadata={"jupyter": {"source_hidden": True}}),
        new_code_cell(f"nm.explore(nm.nelder_mead, {F!r}, {SIMPLEX}, eps=0.1, max_iter=25)"),
        new_code_cell("explorer = nm.explore(nm.gradient_descent, 'x^4', 1, max_iter=5)\nexplorer"),
        new_code_cell(FORM.strip()),
    ]
    lesson = course / "notebooks" / "99_trial.ipynb"
    nbformat.write(new_notebook(cells=cells), lesson)
    assert refresh(lesson)
    out = tmp_path_factory.mktemp("served") / "a course"
    build(course, out, ADDRESS, live=lesson.stem)
    return out


@pytest.fixture(scope="module")
def address(site):
    """The site, served from a sub-path."""

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            inside = path.startswith("/some/path/")
            return super().translate_path(path.removeprefix("/some/path") if inside else "/none")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site)) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/some/path/"
        server.shutdown()


@pytest.fixture
def visit(browser, site, address):
    """Open a page. Afterwards, no page may have complained or asked for anything elsewhere."""
    pages, trouble = [], []

    def visit(name, folder=False, width=1280):
        home = f"{site.as_uri()}/" if folder else address
        page = browser.new_page(viewport={"width": width, "height": 844})
        page.set_default_timeout(120_000)
        pages.append(page)
        page.loaded = []

        def heard(request):
            if request.url.startswith(home):
                page.loaded.append(site / unquote(urlsplit(request.url[len(home) :]).path))
            elif not request.url.startswith(("data:", "blob:")):
                trouble.append(f"{name} asks for {request.url}")

        page.on("request", heard)
        page.on("pageerror", lambda error: trouble.append(f"{name}: {error}"))
        page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
        page.goto(home + name)
        page.wait_for_function("() => !window.MathJax || MathJax.startup?.document")
        page.evaluate("async () => { await window.MathJax?.startup.promise }")
        page.wait_for_load_state("networkidle")
        return page

    yield visit
    for page in pages:
        page.close()
    assert trouble == []


def awake(explorer):
    explorer.scroll_into_view_if_needed()
    explorer.locator(".nm-heading").wait_for()
    return json.loads(explorer.get_attribute("data-held"))


def choose(explorer, held, name, value):
    """Move a control as a reader does, and return the number of the run that comes on show."""
    i, about = next((i, c) for i, c in enumerate(held["controls"]) if c["name"] == name)
    control = explorer.locator(f"[name='{name}']")
    if about["slider"]:
        control.fill(str(about["values"].index(value)))
    elif isinstance(value, bool):
        control.set_checked(value)
    else:
        control.select_option(label=value)
    fitting = [str(k) for k, run in enumerate(held["runs"]) if run["values"][i] == value]
    explorer.page.wait_for_function(
        "([root, fitting]) => fitting.includes(root.dataset.run)",
        arg=[explorer.element_handle(), fitting],
    )
    return int(explorer.get_attribute("data-run"))


def reset(explorer):
    explorer.get_by_role("button", name="Reset").click()
    explorer.and_(explorer.page.locator("[data-run='0']")).wait_for()


def assert_drawn(explorer, view, points):
    """The trail passes through each of these points that is in view, and through no other."""
    area = explorer.locator(".nm-area")
    size = np.array([float(area.get_attribute(name)) for name in ("width", "height")])
    (left, right), (bottom, top) = view
    wanted = (np.reshape(points, (-1, 2)) - (left, top)) / (right - left, bottom - top) * size
    pairs = re.findall(r"(-?[\d.]+),(-?[\d.]+)", explorer.locator(".nm-whole").get_attribute("d"))
    drawn = np.array(pairs, float).reshape(-1, 2)
    for these, those in ((wanted, drawn), (drawn, wanted)):
        for point in these[((these >= 0) & (these <= size)).all(axis=1)]:
            assert np.abs(those - point).max(axis=1).min() < 0.11


@pytest.mark.parametrize("name", PAGES)
def test_a_first_view_is_light_typeset_and_fits_a_phone(visit, name):
    page = visit(name, width=390)
    assert 0 < sum(path.stat().st_size for path in page.loaded) < 2_000_000
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("mjx-merror, mjx-mtext[style*='color: red']").all_text_contents() == []
    prose = page.evaluate(
        """() => {
            const article = document.querySelector("article").cloneNode(true);
            article.querySelectorAll("pre, code, script, mjx-container").forEach(n => n.remove());
            return article.textContent;
        }"""
    )
    assert re.findall(r".{0,20}(?:\$\$|\$\S[^$\n]*\$|\\[(\[]).{0,20}", prose) == []


@pytest.mark.parametrize("name", LIVE)
def test_from_a_folder_every_control_shows_its_recorded_runs(visit, site, name):
    explorers = visit(name, folder=True).locator(".nm-explorer").all()
    assert explorers
    for explorer in explorers:
        held = awake(explorer)
        for control in held["controls"]:
            values = control["values"]
            assert len(values) > 1, f"{held['folder']}: {control['name']} has nowhere to go"
            assert f"{control['label']}: " in explorer.locator(".nm-held").text_content()
            for value in {values[0], values[len(values) // 2], values[-1]}:
                number = choose(explorer, held, control["name"], value)
                script = (site / "runs" / held["folder"] / f"film-{number}.js").read_text()
                film = json.loads(gzip.decompress(base64.b64decode(script.split('"')[1])))
                assert explorer.locator(".nm-caption").text_content() == film["caption"]
                points = [point for trail in film["trails"] for point in trail]
                assert_drawn(explorer, held["model"]["view"], points)
            reset(explorer)
        last = held["runs"][0]["iterations"]
        explorer.locator("[name=iteration]").fill(str(last))
        assert f"{last} of {last}" in explorer.locator(".nm-heading").text_content() or not last


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.anchors, self.links, self.loads = {""}, set(), set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.anchors.add(given.get("id"))
        if target := given.get("href") or given.get("src"):
            (self.links if tag == "a" else self.loads).add(target)


def test_no_link_is_dead_and_nothing_comes_from_elsewhere(site):
    read, dead = cache(Links), []
    for path in site.rglob("*.html"):
        for link in read(path).links | read(path).loads:
            parts = urlsplit(link)
            if parts.scheme == "data" or (parts.scheme and link not in read(path).loads):
                continue
            target = (path.parent / unquote(parts.path or path.name)).resolve()
            there = not parts.netloc and target.is_file() and target.is_relative_to(site.resolve())
            anchor = unquote(parts.fragment)
            if not there or (anchor and anchor not in read(target).anchors):
                dead.append((path.name, link))
    assert dead == []


def test_every_notebook_is_in_the_contents_and_can_be_downloaded(site):
    contents = Links(site / "index.html").links
    for path in [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("exercises/*.ipynb")]:
        name = path.relative_to(ROOT)
        assert name.with_suffix(".html").as_posix() in contents
        assert path.name in Links(site / name.with_suffix(".html")).links
        ours, served = (nbformat.read(folder / name, 4).cells for folder in (ROOT, site))
        assert all(a == b or a.source == COLAB_LINE for a, b in zip(ours, served, strict=True))


def test_search_and_next_work_from_a_folder(visit):
    page = visit("search.html?q=centroid", folder=True)
    page.locator("ul.search a[href^='notebooks/']").first.click()
    here = page.locator("a.next-page").evaluate("() => location.pathname")
    page.locator("a.next-page").click()
    page.wait_for_url(lambda url: urlsplit(url).path != here)
    assert page.locator("a.prev-page").evaluate("link => link.pathname") == here


@on_the_trial
def test_each_slider_draws_the_run_that_the_library_makes(visit):
    explorer = visit(TRIAL).locator(".nm-explorer").first
    held = awake(explorer)
    seen = set()
    for change in [{}, {"alpha": 1.5}, {"beta": 0.2}, {"gamma": 3}, {"eps": 1}, {"rules": "lodz"}]:
        reset(explorer)
        for name, value in change.items():
            choose(explorer, held, name, value)
        run = nm.nelder_mead(F, SIMPLEX, **{"eps": 0.1, "max_iter": 25} | change)
        assert f"of {run.nit}:" in explorer.locator(".nm-heading").text_content()
        assert_drawn(explorer, held["model"]["view"], [SIMPLEX, *(s.simplex for s in run.steps)])
        seen.add(explorer.locator(".nm-whole").get_attribute("d"))
    assert len(seen) == 6


@on_the_trial
def test_zooming_brings_other_contours_and_the_theme_reaches_the_picture(visit):
    page = visit(TRIAL)
    explorer = page.locator(".nm-explorer").first
    awake(explorer)
    with page.expect_request(re.compile(r"ground-[1-9]")):
        explorer.get_by_role("button", name="Zoom out").click()
    colour = "paper => getComputedStyle(paper).fill"
    light = explorer.locator(".nm-paper").evaluate(colour)
    page.emulate_media(color_scheme="dark")
    assert explorer.locator(".nm-paper").evaluate(colour) != light


@on_the_trial
def test_a_folded_cell_is_folded_and_a_form_says_that_it_needs_python(visit):
    page = visit(TRIAL)
    assert not page.get_by_text("# folded").is_visible()
    assert page.locator(".cell_output", has_text="in view").is_visible()
    assert page.locator(".nm-still img").evaluate("image => image.naturalWidth") > 100
    assert "needs a running Python" in page.locator(".nm-still").text_content()
    assert page.locator("mjx-container").count() == 2


@on_the_trial
def test_a_download_installs_from_the_site_whose_zip_keeps_solutions_and_marks_back(site):
    line = nbformat.read(site / "notebooks" / "99_trial.ipynb", 4).cells[1].source
    assert "`%pip install -q https://example.org/course/nmlib.zip`" in line
    names = zipfile.ZipFile(site / "nmlib.zip").namelist()
    assert {"nmlib/pyproject.toml", "nmlib/start.py", "nmlib/nmlib/errors.py"} <= set(names)
    assert not re.search(r"solutions/|grades\.csv|__pycache__", " ".join(names))


def test_a_folder_of_other_things_is_not_replaced(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    with pytest.raises(InputError, match="something other than the site"):
        build(ROOT, tmp_path)
    assert (tmp_path / "thesis.tex").read_text() == "mine"
