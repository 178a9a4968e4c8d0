"""`nm.practise`: hand working as a form, checked a line at a time."""
