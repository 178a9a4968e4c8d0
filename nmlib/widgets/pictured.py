"""Show a widget with a picture to stand in for it, on ipywidgets 8 and on Colab's 7."""

import sys
from importlib import import_module
from typing import Any

import ipywidgets as widgets
from IPython.display import display

OLD_WIDGETS = widgets.__version__.startswith("7.")
IN_COLAB = "google.colab" in sys.modules


class Pictured(widgets.VBox):
    """A box whose output is the live widget, the PNG that `still` gives, and its `repr`."""

    def still(self) -> bytes:
        """What a reader sees where no kernel runs."""
        raise NotImplementedError

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return {
            "application/vnd.jupyter.widget-view+json": view,
            "image/png": self.still(),
            "text/plain": repr(self),
        }

    if OLD_WIDGETS or IN_COLAB:

        def _ipython_display_(self, **_: Any) -> None:
            """ipywidgets 7 would show the widget alone. Colab's manager hears only of `display`."""
            if IN_COLAB:  # its usual manager draws none but the standard widgets
                import_module("google.colab.output").enable_custom_widget_manager()
            display(self._repr_mimebundle_(), raw=True)
