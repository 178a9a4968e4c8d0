"""Homework with different numbers for each student, and feedback on every step."""

from nmcourse.homework.session import start

__all__ = ["start"]
