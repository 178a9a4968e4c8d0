"""Where each topic of a working is taught: the notebook, and the heading of its section."""

_GRADIENT, _NELDER_MEAD = "01_gradient_method", "02_nelder_mead"
_BY_HAND, _COMPLEX = "03_nelder_mead_by_hand", "04_simplex_to_complex"
_DIRECT, _LINES = "05_direct_search", "06_line_search_methods"
_ONE_VARIABLE, _NEWTON, _QUASI = "08_one_variable", "09_newton", "10_quasi_newton"

SECTIONS = {
    "gradient": (_GRADIENT, "Which way?"),
    "exact step": (_GRADIENT, "How far?"),
    "fixed step": (_GRADIENT, "A fixed step"),
    "gradient stop": (_GRADIENT, "One iteration, by hand"),
    "maximum": (_GRADIENT, "To maximise, change the sign"),
    "sort": (_NELDER_MEAD, "Sort, average, reflect"),
    "reflect": (_NELDER_MEAD, "Sort, average, reflect"),
    "minho cases": (_NELDER_MEAD, "Four cases, five operations"),
    "size": (_NELDER_MEAD, "When to stop"),
    "standard cases": (_BY_HAND, "Why SciPy takes a different second step"),
    "fminsearch": ("07_your_own_problem", "MATLAB's fminsearch"),
    "spendley": (_COMPLEX, "The step"),
    "coppe cases": (_COMPLEX, "COMPLEX: let the shape change"),
    "explore": (_DIRECT, "One dial at a time"),
    "pattern": (_DIRECT, "Hooke-Jeeves: explore, then leap"),
    "sweep": (_DIRECT, "Rosenbrock's method: steps that learn"),
    "rotation": (_DIRECT, "The rotation"),
    "lodz cases": (_DIRECT, "Nelder-Mead by this lecture's rules"),
    "lodz size": (_DIRECT, "When to stop"),
    "bracket": (_LINES, "First, bracket the minimum"),
    "golden": (_LINES, "Then narrow it: golden section"),
    "gauss_seidel": (_LINES, "Gauss-Seidel: one axis at a time"),
    "dsc": (_LINES, "DSC: turn the directions"),
    "powell": (_LINES, "Powell: directions that do not spoil each other"),
    "zangwill": (_LINES, "Zangwill's cure: keep the axes in play"),
    "stationary": (_ONE_VARIABLE, "The test by minors"),
    "dsc search": (_ONE_VARIABLE, "DSC: search until f rises"),
    "dsc parabola": (_ONE_VARIABLE, "DSC: fit a parabola"),
    "golden section": (_ONE_VARIABLE, "Golden section"),
    "newton": (_NEWTON, "Newton's direction"),
    "armijo": (_NEWTON, "Armijo's rule"),
    "safeguards": (_NEWTON, "The safeguards"),
    "newton stop": (_NEWTON, "Safeguarded Newton, by hand"),
    "update": (_QUASI, "Two updates"),
    "quasi-newton": (_QUASI, "A quasi-Newton iteration"),
}


def reference(topic: str) -> str:
    """A topic's section as a student is sent to it, or "" if it has none."""
    if topic not in SECTIONS:
        return ""
    notebook, heading = SECTIONS[topic]
    return f"lesson {int(notebook[:2])}, “{heading}”"
