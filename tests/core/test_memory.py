"""What a process and a state hold on to."""

import pickle

import jellium
from jellium._core import probes

MIB = 1 << 20


def test_the_tables_of_many_gases_share_one_bound():
    probes.forget_tables()
    sizes = []
    for step in range(130):
        jellium.solve(3, "jastrow", b=0.85, points=65536, dr=0.05 + 1e-4 * step)
        sizes.append(probes.cached_bytes())
    assert 130 * (sizes[1] - sizes[0]) > 300 * MIB
    assert 200 * MIB < sizes[-1] <= max(sizes) <= 256 * MIB


def test_the_tables_of_every_kind_are_counted():
    probes.forget_tables()
    before = probes.bytes_taken()
    jellium.solve(3, "beyond-jastrow", zeta=0.3, order=9).g(1.0)
    assert probes.bytes_taken() - before > MIB
    assert 0.95 < probes.cached_bytes() / (probes.bytes_taken() - before) < 1.05


def test_a_large_state_keeps_only_what_its_curves_need():
    def held():
        return probes.bytes_taken() - probes.cached_bytes()

    for method, options in (("optimal", {}), ("jastrow", {"b": 0.85})):
        before = held()
        state = jellium.solve(3, method, points=2**19, dr=0.05, **options)
        assert held() - before < 8 * MIB
        pickle.dumps(state)  # which makes every curve
        assert held() - before < MIB / 2
        del state
