"""Feedback as text and as HTML."""

# ruff: noqa: C408
import subprocess
import sys
from xml.etree import ElementTree

import nmlib as nm
from nmlib.views.feedback import to_html, to_text
from nmlib.views.feedback_picture import picture

RUN = nm.nelder_mead("2x1^2 + 3x2^2", [(3, 1), (5, 2), (2, 5)], max_iter=2)
WRONG = nm.check(RUN, dict(centroid=(3.33, 2.67), reflect=(4.66, 0.34)), dict(operation=...))


def test_it_leads_with_the_first_wrong_line_and_folds_the_rest():
    lead, rest = WRONG._repr_html_().split("<details", 1)
    for part in ("(3.33, 2.67)", "(X₁ + X₂)/2", "((3, 1) + (5, 2))/2", "(4, 1.5)", "lesson 2"):
        assert part in lead
        assert part in repr(WRONG)
    assert "4.66" not in lead
    assert rest.index("Iteration 1") < rest.index("4.66") < rest.index("Iteration 2")


def test_right_values_can_be_withheld():
    for text in (to_text(WRONG, reveal=False), to_html(WRONG, reveal=False)):
        assert "included the worst vertex" in text
        assert "(4, 1.5)" not in text
        assert "right centroid" not in text


def test_the_picture_has_their_points_beside_the_right_ones():
    groups = ElementTree.fromstring(picture(WRONG)).findall("{*}g")
    spots = {g[0].text: [float(g[-1].get(c)) for c in ("cx", "cy")] for g in groups if len(g) > 1}
    mine, right = spots["your centroid, iteration 1"], spots["right centroid"]
    across, down = mine[0] - right[0], mine[1] - right[1]
    assert across < 0
    assert abs(down / across - (2.67 - 1.5) / (4 - 3.33)) < 0.02


def test_one_variable_and_many_are_drawn_and_a_number_is_not():
    for f, start in (
        ("x^4 - x", [2]),
        ("x1^2 + x2^2 + x3^2", [1, 2, 3]),
        ("sqrt(x1) + x2^2", [1, 1]),
    ):
        feedback = nm.check(nm.hooke_jeeves(f, start, max_iter=1), dict(x=[-7.7] * len(start)))
        assert "nan" not in picture(feedback)
        assert "your x" in picture(feedback)
    assert picture(nm.check(RUN, dict(size=1))) == ""


def test_a_students_text_stays_text():
    html = nm.check(RUN, dict(centroid="<img src=x> $a$"))._repr_html_()
    assert "<img" not in html
    assert "&lt;img" in html


def test_it_needs_no_matplotlib():
    code = (
        "import sys, nmlib as nm; "
        "nm.check(nm.powell('x1^2 + x2^2', (1, 2)), dict(x=(3, 1)))._repr_html_(); "
        "assert not {'matplotlib', 'scipy', 'sympy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
