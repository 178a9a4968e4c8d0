"""One method a file, each written as a generator of steps to be read beside its slide."""
