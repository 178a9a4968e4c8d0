"""The errors that bad input raises."""


class _Short(Exception):
    """An error that a notebook shows as its message alone: the mistake is not in our frames."""

    def _render_traceback_(self) -> list[str]:
        kind = "TypeError" if isinstance(self, TypeError) else "ValueError"
        return [f"{kind}: {self}", *getattr(self, "__notes__", [])]


class InputError(_Short, ValueError):
    """An argument has a value that is not allowed."""


class InputTypeError(_Short, TypeError):
    """An argument is the wrong kind of thing."""
