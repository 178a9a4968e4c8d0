"""`nm.homework`: the door to the course's homework."""

from nmcourse.homework import start

__all__ = ["start"]
