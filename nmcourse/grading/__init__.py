"""Marking a class's homework: the code behind `nmlib release`, `grade` and `gradebook`.

`batch.grade_class` is the place to start reading. It finds the files (`sources`), marks each one
(`assess`, which has `runner` run it in a `sandbox`), checks who is who (`identity`) and writes the
marks (`ledger`, `reports`). Only `inside` runs in a student's process.
"""
