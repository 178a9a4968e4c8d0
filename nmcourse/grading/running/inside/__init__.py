"""The code that runs in a student's process. Nothing that it reports is taken on trust."""
