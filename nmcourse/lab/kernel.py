"""The one kernel that the course runs on, and the browser's line to it."""

from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection


class OwnKernel(KernelSpecManager):
    """Offers only the running Python, as "python3".

    A "python3" kernel that the user registered for other work would not have nmlib.
    """

    def _kernel_dirs_default(self) -> list[str]:
        return []


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Passes on each of the kernel's messages at once.

    Otherwise TCP holds a slider's new picture until the browser has acknowledged the "busy" that
    went before it, and the browser's side may wait 40 ms to do so.
    """

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()
