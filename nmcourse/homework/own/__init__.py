"""A teacher's own homework, made from plain data. docs/own-homework.md states the format."""
