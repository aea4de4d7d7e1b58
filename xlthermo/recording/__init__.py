"""The recorder: a small compiler from a relation's NumPy body to formulas, LAMBDAs and Python.

What a relation is written with
    expr     symbols, and the NumPy functions that they take
    checks   `require`
    flow     branches, loops, look-ups and subroutines;  roots, peaks   searches
    rows, texts, blocks   a row of numbers, a text and a rectangle of cells, each as one value

Its stages
    tracing    arms (the stretch that is being recorded), program, refusals
    lowering   from the trace to the typed graph of `nodes`
    placing    gives each node the place where it is computed
    writing    formula (one cell), let with helpers, precise and spilling (LAMBDAs), python_code

`evaluate` computes a cell's recorded arithmetic. docs/architecture.md follows an example through.
"""
