"""Users' own u(r), S(k) and potentials. Whatever their form, they enter through `gate`."""
