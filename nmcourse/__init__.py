"""What runs a class: homework, grading, the lab and the `nmlib` command. It is all private."""
