"""The one kernel that the course runs on."""

from jupyter_client.kernelspec import KernelSpecManager


class OwnKernel(KernelSpecManager):
    """Offers only the running Python, as "python3".

    A "python3" kernel that the user registered for other work would not have nmlib.
    """

    def _kernel_dirs_default(self) -> list[str]:
        return []
