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
