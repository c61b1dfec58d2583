"""What users bring: a gas, and their own u(r), S(k) and potentials.

`gate` takes u and S in any form, and reads a file through `reader`, `headings` and `text`. `trial`
and `structure` then make of them what the kernels take.
"""
