"""The course as files: finding them, copying them out, and opening them in JupyterLab."""
