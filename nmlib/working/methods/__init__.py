"""One description for each method, in a file named after it.

Each file has `describe(f, start, **options)`, which takes the method's own options and returns a
`Working`. f is what `function.minimand` gives or, on fractions, any exact function.
"""
