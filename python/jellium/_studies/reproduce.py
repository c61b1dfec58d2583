"""Recomputes the tables of the source papers."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import reference
from .._base.checks import choice
from .._base.gas import ALPHA, Gas
from .._io import published
from .._results.result import SPINS
from .._results.state import State
from .._results.table import Cell, Column, Table
from .._solve import METHODS
from ..methods import bwf_coefficient

KNOWN_ERRORS = {
    "quadrature": "Kilic, Persi and Rivier's quadratures were not converged. Their exchange energy "
    "at rs = 0.001 even lies above Onsager's constant, which bounds it.",
    "divergence": "Kilic, Persi and Rivier's f has no limit: it grows as ln(q_min)^2. Ours is at "
    "q_min = 0.001.",
    "kernel": "Campbell and Zabolitzky's Eq. (16) has p and q exchanged. as_published gives their "
    "shifts, but only the corrected shift gives bosons their Jackson-Feenberg energy.",
    "misprint": "Lee and Ree's total at rs = 2 disagrees with their own row, whose parts and "
    "correlation energy both give 0.0276.",
    "convolution": "Stevens and Pokrant's Eq. (4.7) omits the opposite-spin convolution. "
    "as_published omits it too; the complete formula lies 3e-5 to 6e-5 Ry lower.",
}


#: How far, relatively, a default solve may lie from a value in data/known_errors.csv.
_CONVERGED_TO = 1e-4


class Entry(NamedTuple):
    """`allowed` is the paper's own numerical error. A known error has a converged value instead."""

    quantity: str
    printed: str
    ours: float
    unit: str
    allowed: float = 0.0
    known_error: str = ""


def _solve(rs: float, method: str, **options: Any) -> State:
    return METHODS[method].solve_quietly(rs, options)


def _radius(row: dict[str, str]) -> float:
    """Stevens and Pokrant ran at round values of gamma^2 = (hbar omega_p / e_F)^2."""
    return float(row["gamma2"]) * 3 * math.pi / (16 * ALPHA)


def _minima(method: str, row: dict[str, str], functional: str, **options: Any) -> Iterator[Entry]:
    state, place = (
        _solve(_radius(row), method, functional=functional, **options),
        f"rs = {row['rs']}",
    )
    printed = row[f"ec_{functional}"]
    allowed = 9e-4 if len(printed) <= len("-0.123") else 2e-4
    yield Entry(f"ec {functional}, {place}", printed, state.correlation_energy, "Ry", allowed)
    for name, value in state.parameters.items():
        if name != "a":
            yield Entry(
                f"{name} {functional}, {place}", row[f"{name}_{functional}"], value, "kF", 0.03
            )


def _pair_column(
    table: str, column: str, label: str, g: Callable[[float], float]
) -> Iterator[Entry]:
    for row in published.rows(table):
        yield Entry(f"g({row['kf_r']}) {label}", row[column], g(float(row["kf_r"])), "", 0.0025)


def _ideal_pair(nu: float) -> Callable[[float], float]:
    return lambda r: float(Gas(1, nu).ideal.pair(np.array(r)))


def _stevens_pokrant_1() -> Iterator[Entry]:
    for row in published.rows("stevens_pokrant_1"):
        for functional in ("ca", "ksa", "rpa"):
            if row[f"ec_{functional}"]:
                yield from _minima("jastrow", row, functional)


def _stevens_pokrant_2() -> Iterator[Entry]:
    yield from _pair_column("stevens_pokrant_2", "ideal", "ideal", _ideal_pair(2))
    for row in published.rows("stevens_pokrant_1"):
        g = _solve(_radius(row), "jastrow", b=float(row["b_ca"])).g
        yield from _pair_column("stevens_pokrant_2", row["rs"], f"rs = {row['rs']}", g)


def _stevens_pokrant_3() -> Iterator[Entry]:
    for row in published.rows("stevens_pokrant_3"):
        yield from _minima("jastrow-spin", row, "ca", as_published=True)
        complete = _solve(_radius(row), "jastrow-spin").correlation_energy
        yield Entry(
            f"ec ca complete, rs = {row['rs']}",
            row["ec_ca"],
            complete,
            "Ry",
            known_error="convolution",
        )
        yield from _minima("jastrow-spin", row, "ksa")


def _stevens_pokrant_4() -> Iterator[Entry]:
    yield from _pair_column("stevens_pokrant_4", "ideal_parallel", "ideal parallel", _ideal_pair(1))
    for row in published.rows("stevens_pokrant_3"):
        fixed = {f"b_{spin}": float(row[f"b_{spin}_ca"]) for spin in SPINS}
        state = _solve(_radius(row), "jastrow-spin", **fixed)
        for spin in SPINS:
            column, label = f"{spin}_{row['rs']}", f"{spin}, rs = {row['rs']}"
            yield from _pair_column("stevens_pokrant_4", column, label, partial(state.g, spin=spin))


def _campbell_zabolitzky() -> Iterator[Entry]:
    for row in published.rows("campbell_zabolitzky"):
        rs, place = float(row["rs"]), f"nu = {row['nu']}, rs = {row['rs']}"
        printed, derived = (
            _solve(
                rs, "optimal", nu=float(row["nu"]), functional="ca", as_published=flag, rtol=1e-7
            ).terms
            for flag in (True, False)
        )
        energy = 1e3 * (derived["kinetic_correlation"] + derived["potential_correlation"])
        yield Entry(f"ec ca, {place}", row["ec_ca"], energy, "mRy", 0.013 * abs(energy))
        yield Entry(f"shift, {place}", row["sc_shift"], 1e3 * printed["sc_shift"], "mRy", 0.02)
        corrected = 1e3 * derived["sc_shift"]
        yield Entry(
            f"shift corrected, {place}", row["sc_shift"], corrected, "mRy", known_error="kernel"
        )


def _lee_ree() -> Iterator[Entry]:
    for row in published.rows("lee_ree"):
        rs = float(row["rs"])
        state, loose = _solve(rs, "wu-feenberg"), 9e-4 if rs == 1 else 3e-4
        ours = {
            "boson": (state.terms["boson"], 1e-4),
            "e01": (Gas(rs).kinetic_energy, 1e-4),
            "e02": (state.terms["two_body_exchange"], loose),
            "e03": (state.terms["three_body_exchange"], loose),
            "total": (state.total_energy, loose),
            "ec": (state.correlation_energy, loose),
        }
        for name, allowed in (("stls", 1e-3), ("hubbard", 1e-3), ("rpa", 3e-4)):
            if row[f"ec_{name}"]:
                ours[f"ec_{name}"] = (_solve(rs, name).correlation_energy, allowed)
        for name, (value, allowed) in ours.items():
            entry = Entry(f"{name}, rs = {row['rs']}", row[name], value, "Ry", allowed)
            misprinted = (name, rs) == ("total", 2)
            yield (entry._replace(known_error="misprint") if misprinted else entry)
    terms = _solve(3, "wu-feenberg").diagnostics["legendre_terms"]
    for row, value in zip(published.rows("lee_ree_legendre"), terms, strict=False):
        yield Entry(f"W_{row['n']}, rs = 3", row["W"], value, "Ry", 0.03 * abs(value))


def _kilic_persi_rivier() -> Iterator[Entry]:
    for row in published.rows("kilic_persi_rivier"):
        rs, place = float(row["rs"]), f"rs = {row['rs']}"
        state, expansion = _solve(rs, "bwf"), float(reference.gell_mann_brueckner(rs))
        yield Entry(
            f"ec, {place}", row["ec"], state.correlation_energy, "Ry", known_error="quadrature"
        )
        yield Entry(
            f"ec Gell-Mann-Brueckner, {place}", row["ec_gell_mann_brueckner"], expansion, "Ry", 1e-4
        )
        if printed := row["second_order_exchange"]:
            exchange = state.terms["second_order_exchange"]
            yield Entry(f"exchange, {place}", printed, exchange, "Ry", known_error="quadrature")
    yield Entry("f", "0.8184", bwf_coefficient(1e-3), "Ry", known_error="divergence")


TABLES = {
    "stevens-pokrant-1": _stevens_pokrant_1,
    "stevens-pokrant-2": _stevens_pokrant_2,
    "stevens-pokrant-3": _stevens_pokrant_3,
    "stevens-pokrant-4": _stevens_pokrant_4,
    "campbell-zabolitzky": _campbell_zabolitzky,
    "lee-ree": _lee_ree,
    "kilic-persi-rivier": _kilic_persi_rivier,
}


class Reproduction(Table):
    """The papers' figures beside ours."""

    __module__ = "jellium"

    @property
    def mismatches(self) -> int:
        """How many differ from the paper, or from the converged value where the paper is wrong."""
        return sum(row["status"] == "MISMATCH" for row in self.rows)

    def __repr__(self) -> str:
        """A line for each table. A lone table's entries come first, or else any mismatches."""
        tables, statuses = self["table"], [row["status"] for row in self.rows]
        kinds = np.array([str(status).partition(":")[0] for status in statuses])
        rows = [
            [
                name,
                *(
                    int(sum(kinds[tables == name] == kind))
                    for kind in ("ok", "known error", "MISMATCH")
                ),
            ]
            for name in dict.fromkeys(tables.tolist())
        ]
        columns = [Column("table"), Column("ok"), Column("known_errors"), Column("mismatches")]
        shown = [
            row
            for row, kind in zip(self._rows, kinds, strict=True)
            if len(rows) == 1 or kind == "MISMATCH"
        ]
        if len(rows) == 1:
            entries = repr(Table(str(tables[0]), self._columns[1:], [row[1:] for row in shown]))
        else:
            entries = repr(Table("Mismatches", self._columns, shown)) if shown else ""
        hint = ["Name a table to see its entries."] if len(rows) > 1 else []
        return f"{entries}\n\n{Table(self.title, columns, rows, hint + self.notes)!r}".lstrip()


def _row(table: str, entry: Entry, converged: dict[tuple[str, str], float]) -> list[Cell]:
    printed = float(entry.printed)
    expected, allowed, status = printed, entry.allowed, "ok"
    if entry.known_error:
        expected, status = converged[table, entry.quantity], f"known error: {entry.known_error}"
        allowed = _CONVERGED_TO * abs(expected)
    if not abs(entry.ours - expected) <= allowed:
        status = "MISMATCH"
    numbers = printed, entry.ours, entry.ours - printed, allowed
    return [table, entry.quantity, *numbers, entry.unit, status, expected]


def reproduce(table: str | None = None) -> Reproduction:
    """Recompute every table of the papers, or just the one named.

    Each of our values must be within `allowed` of `expected`. That is the printed value, or the
    converged one where the paper has a known error. `difference` is from the printed value.
    """
    converged = {
        (row["table"], row["quantity"]): float(row["value"])
        for row in published.rows("known_errors")
    }
    names = TABLES if table is None else [choice("table", table, TABLES)]
    entries = [(name, entry) for name in names for entry in TABLES[name]()]
    columns = [Column("table"), Column("quantity"), Column("printed", "", "g")]
    columns += [Column("ours", "", ".6g")]
    columns += [Column("difference", "", "+.1e"), Column("allowed", "", ".1e")]
    columns += [Column("unit"), Column("status"), Column("expected", "", ".6g")]
    met = {entry.known_error for _, entry in entries}
    notes = [f"{key}: {text}" for key, text in KNOWN_ERRORS.items() if key in met]
    rows = [_row(name, entry, converged) for name, entry in entries]
    result = Reproduction("The papers' tables, recomputed", columns, rows, notes)
    result.notes.append(f"{len(rows)} entries, {result.mismatches} unexplained mismatches.")
    return result
