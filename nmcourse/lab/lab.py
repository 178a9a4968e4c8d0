"""Start JupyterLab on a course folder, set up for the course."""

import hashlib
import os
import shutil
import sysconfig
from collections.abc import Sequence
from pathlib import Path

from jupyter_core.paths import jupyter_data_dir
from jupyter_server import serverapp
from jupyterlab import labapp

from nmcourse.lab.layout import START

# The slides' style, and default settings. The shortcuts there stand in for jupyterlab-deck's own,
# which JupyterLab 4.7 never triggers, and keep Shift+Enter from leaving the slide. The busy icon on
# the browser's tab is off, as each move of a slider would fetch it from the server.
SHIPPED = Path(__file__).parent / "jupyter"


def split_arguments(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    """Tell folders from JupyterLab's options: `--port 9000 course` has one of each."""
    flags = {*serverapp.flags, *labapp.LabApp.flags}
    folders, options = [], []
    wants_value = False
    for argument in arguments:
        is_option = argument.startswith("-")
        if is_option or wants_value:
            options.append(argument)
        else:
            folders.append(argument)
        wants_value = is_option and "=" not in argument and argument.lstrip("-") not in flags
    return folders, options


def run(folder: Path, options: Sequence[str]) -> None:
    """Serve `folder` until JupyterLab is shut down. `options` are JupyterLab's own."""
    # The course has a settings folder of its own, so the user's is neither read nor written.
    home = Path(jupyter_data_dir(), "nmlib")
    os.environ["JUPYTER_CONFIG_DIR"] = str(home)
    (home / "custom").mkdir(parents=True, exist_ok=True)
    shutil.copyfile(SHIPPED / "slides.css", home / "custom" / "custom.css")
    # Terminals and `!` lines find this environment's `python` and `nmlib` first.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    # jupyterlab-deck remembers a slide show that was never stopped, and would start in it.
    deck = home / "settings" / "@deathbeds" / "jupyterlab-deck" / "plugin.jupyterlab-settings"
    deck.unlink(missing_ok=True)

    given = {option.split("=")[0] for option in options}
    settings = _settings(folder.resolve(), home).items()
    ours = [f"--{name}={value}" for name, value in settings if f"--{name}" not in given]
    labapp.LabApp.launch_instance([*ours, *options])


def _settings(folder: Path, home: Path) -> dict[str, object]:
    workspace = hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]
    return {
        "ServerApp.root_dir": folder,
        "LabApp.default_url": f"/lab/tree/{START.as_posix()}",
        "ServerApp.allow_root": True,
        "ServerApp.kernel_spec_manager_class": "nmcourse.lab.kernel.OwnKernel",
        "ServerApp.kernel_websocket_connection_class": "nmcourse.lab.kernel.PromptConnection",
        "ContentsManager.pre_save_hook": "nmcourse.lab.saving.before_save",
        "LabApp.user_settings_dir": home / "settings",
        "LabApp.workspaces_dir": home / "workspaces" / workspace,
        "LabApp.app_settings_dir": SHIPPED,
        "LabApp.custom_css": True,
        # Nothing reaches for the network: no news, update check or extension search.
        "LabApp.news_url": None,
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",
    }
