"""Marking a class's homework: the teacher's commands.

Start at `batch.grade_class`. A submission goes through `reading`, `running`, `marking` and
`publishing`, and no stage imports a later one. Only `running.inside` runs in a student's process.
"""
