"""What a cell only shows is not drawn, and what it uses is."""

from hosting import run


def test_drawing_is_skipped(any_host):
    cells = [
        "import sys, nmlib as nm, matplotlib.pyplot as plt\nfrom IPython.display import display",
        "run = nm.nelder_mead('x^2 + y^2', (1, 1))\nnm.explore(nm.nelder_mead, 'x^2', 1)",
        "fig, (left, right) = plt.subplots(1, 2)\nnm.plot(run, ax=left).set_title('a')",
        "right.plot([1, 2]); plt.rcParams['font.size'] = 9; plt.show(); display(nm.table(run))",
        "nm.animate(run, 'run.gif')\nnm.plot(run)",
        "nm.practise(nm.nelder_mead)",
        "answer = [name in sys.modules for name in ('matplotlib.figure', 'ipywidgets')]",
    ]
    assert run(any_host, *cells) == ([False, False], {})


def test_cells_that_use_a_drawing_get_the_real_thing(any_host):
    cells = [
        "import nmlib as nm, matplotlib.pyplot as plt\nstart = [(-1, 1), (1, 0), (-1, -1)]",
        "view = nm.explore(nm.nelder_mead, '|x1*x2| + x2^2', start, eps=1.2)\nstart[0] = (9, 9)",
        "answer = [view.run.nit, view.run.nfev]\nview.sliders['eps'].value = 2.5",
        "answer.append(view.run.nit)",
        "ax = nm.plot(view.run)\nax.set_xlim(2, 5)\nlow, high = ax.get_xlim()\nanswer.append(high)",
        "plt.figure(); plt.plot([3, 4]); answer.append(2 * plt.gca().lines[0].get_ydata()[1])",
        "(line,) = plt.plot([1, 2])",
        "from matplotlib.axes import Axes; answer.append(isinstance(nm.plot(view.run), Axes))",
    ]
    assert run(any_host, *cells) == ([2, 9, 1, 5, 8, True], {})
