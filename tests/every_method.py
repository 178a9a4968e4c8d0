"""Each method under each of its rule sets, by name, for the tests that hold for all."""

from functools import partial

import nmlib as nm

METHODS = [
    nm.gradient_descent,
    nm.nelder_mead,
    nm.spendley,
    nm.hooke_jeeves,
    nm.rosenbrock_method,
    nm.gauss_seidel,
    nm.dsc,
    nm.powell,
    nm.zangwill,
    nm.newton,
    nm.quasi_newton,
]
EVERY_METHOD = {method.__name__: method for method in METHODS} | {
    f"{method.__name__}-{rules}": partial(method, rules=rules)
    for method, rules in [
        (nm.nelder_mead, "coppe"),
        (nm.nelder_mead, "lodz"),
        (nm.nelder_mead, "standard"),
        (nm.hooke_jeeves, "lodz"),
        (nm.powell, "basic"),
    ]
}
EVERY_METHOD |= {
    "nelder_mead-fminsearch": partial(nm.nelder_mead, rules="fminsearch", tol_fun=1e-10),
    "gradient_descent-armijo": partial(nm.gradient_descent, line_search="armijo"),
    "newton-exact": partial(nm.newton, line_search="exact"),
    "quasi_newton-dfp": partial(nm.quasi_newton, update="dfp"),
}

# These take one variable only, so each comes with a start. Basic Newton is in neither list, as it
# need not go downhill.
ONE_VARIABLE = {"dsc_1d": (nm.dsc_1d, 4.3), "golden_section": (nm.golden_section, (0.25, 6))}
