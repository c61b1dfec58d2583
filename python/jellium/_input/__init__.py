"""What users bring: a gas, and their own u(r), S(k) and potentials.

`columns` takes a table in any form, and reads a file through `reader`, `headings` and `text`.
`form_factor` samples a form factor. `user_curves` puts u and S in the units of a gas, and `trial`
and `structure` make of them what the kernels take.
"""
