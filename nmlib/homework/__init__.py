"""Homework with different numbers for each student, and feedback on every step."""

from nmlib.homework.session import start

__all__ = ["start"]
