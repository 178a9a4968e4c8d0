"""Keep widgets out of saved notebooks.

A widget lives in a kernel. Once that kernel is gone, a stored view of it can only show "model not
found". Each explorer's output also holds a PNG, which JupyterLab shows when the view is removed.
"""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def strip_widgets(notebook: dict[str, Any]) -> None:
    """Remove the widget views and the widget state from a notebook, in place."""
    notebook.get("metadata", {}).pop("widgets", None)
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
        if "outputs" in cell:  # a progress bar has no other form, so nothing is left of it
            cell["outputs"] = [output for output in cell["outputs"] if output.get("data") != {}]


def before_save(model: dict[str, Any], **_: Any) -> None:
    """Jupyter Server's `pre_save_hook`. The widgets in the open notebook stay live."""
    if model.get("type") == "notebook" and isinstance(model.get("content"), dict):
        strip_widgets(model["content"])
