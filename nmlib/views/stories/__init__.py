"""Each method's steps told as stages, which the worked solution, table and pictures all share."""

from nmlib.methods.custom import CustomMethod
from nmlib.methods.fminsearch import MatlabStep
from nmlib.methods.loop.run import Run, Solver, Step, as_run
from nmlib.views.stories.base import Story
from nmlib.views.stories.directions import DirectionStory, DscStory, PowellStory, ZangwillStory
from nmlib.views.stories.fminsearch import FminsearchStory
from nmlib.views.stories.gradient import GradientStory
from nmlib.views.stories.newton import NewtonStory, QuasiNewtonStory
from nmlib.views.stories.one_variable import GoldenStory, ParabolaStory
from nmlib.views.stories.pattern import HookeJeevesStory
from nmlib.views.stories.simplex import NelderMeadStory, SpendleyStory
from nmlib.views.stories.sweep import RosenbrockStory

_STORIES: dict[str, type[Story]] = {
    "gradient_descent": GradientStory,
    "nelder_mead": NelderMeadStory,
    "spendley": SpendleyStory,
    "hooke_jeeves": HookeJeevesStory,
    "rosenbrock_method": RosenbrockStory,
    "gauss_seidel": DirectionStory,
    "dsc": DscStory,
    "powell": PowellStory,
    "zangwill": ZangwillStory,
    "dsc_1d": ParabolaStory,
    "golden_section": GoldenStory,
    "newton": NewtonStory,
    "quasi_newton": QuasiNewtonStory,
}


def story_of(run: Run, digits: int = 4) -> Story:
    """The story of a run. A method with none of its own gets the plain one."""
    run = as_run(run)
    never_began = type(run.initial) is Step and not run.steps
    if isinstance(run.initial, MatlabStep):
        return FminsearchStory(run, digits)
    return (Story if never_began else story_type(run.method))(run, digits)


def story_type(method: Solver) -> type[Story]:
    return Story if isinstance(method, CustomMethod) else _STORIES.get(method.__name__, Story)


__all__ = ["Story", "story_of", "story_type"]
