"""Plots of results. They need Matplotlib, which the `plot` extra installs.

Each function returns a figure. It draws on the Matplotlib axes `ax` if those are given, and on a
new figure otherwise. Several states or scans are labelled by what differs between them, unless
`labels` names each.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ._base.units import Units
from ._results.result import ideal_gas_of, spins_of
from ._results.state import State
from ._results.table import Table
from ._studies import monte_carlo
from ._studies.converge import Convergence
from ._studies.scan import Scan

try:
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ._figures.legend import place_legend
    from ._figures.styles import shared_title, styles
except ImportError as error:
    raise ImportError("plots need Matplotlib: install jellium with its plot extra") from error

__all__ = ["S", "convergence", "energy", "energy_curve", "g", "overview", "u"]

_SIZE = (5.2, 3.8)
_LENGTHS = {"1/kF": r"$1/k_F$", "kF": r"$k_F$", "bohr": "bohr", "1/bohr": "1/bohr"}
_REFINED = {"step": "grid points", "degree": "nodes", "order": "quadrature order"}
#: The variable of each function, and how far to show it in units of the mean spacing.
_EXTENTS = {"g": ("r", 8.0), "u": ("r", 12.0), "S": ("k", 4.0), "local_field": ("k", 5.0)}
_SPIN_DASHES = {
    "parallel": "--",
    "up-up": "--",
    "antiparallel": ":",
    "up-down": ":",
    "down-down": "-.",
}
_POINTS = ("DMC, Ceperley-Alder", "Slater-Jastrow VMC, Kwon et al.", "recent DMC")

_States = State | Iterable[State | None]


def _axes(ax: Axes | None) -> Axes:
    return ax or plt.subplots(figsize=_SIZE, layout="constrained")[1]


def _finished(ax: Axes, x_label: str, y_label: str) -> Figure:
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.grid(alpha=0.25)
    figure = ax.figure.figure
    assert isinstance(figure, Figure)
    place_legend(figure, ax)
    return figure


def _labels_of(given: Sequence[object], labels: Iterable[str] | None) -> list[str] | None:
    """Those of the items that are there."""
    if labels is None:
        return None
    texts = [labels] if isinstance(labels, str) else [str(label) for label in labels]
    if len(texts) != len(given):
        raise ValueError(f"labels must have {len(given)} entries, not {len(texts)}")
    return [text for text, item in zip(texts, given, strict=True) if item is not None]


def _function(name: str, states: _States, ax: Axes | None, labels: Iterable[str] | None) -> Figure:
    given = [states] if isinstance(states, State) else list(states)
    listed = [state for state in given if state is not None]
    if not listed or not all(isinstance(state, State) for state in listed):
        raise TypeError(f"states must be one or more results of solve, not {states!r:.60}")
    units, (variable, extent) = Units(**listed[0].units), _EXTENTS[name]
    listed = [state.in_units(*units) for state in listed]
    power = -1 if variable == "r" else 1
    ends = (extent * (ideal_gas_of(s).scale * units.length_in_kf(s.kf)) ** power for s in listed)
    x = np.linspace(0, max(ends), 801)
    curves = []
    for state in listed:
        spins = spins_of(state, name)
        whole = {"": getattr(state, name)(x)} if name in state.functions or not spins else {}
        curves.append(whole | {spin: getattr(state, name)(x, spin) for spin in spins})

    texts, ax, by_spin = _labels_of(given, labels), _axes(ax), any(len(own) > 1 for own in curves)
    for style, own in zip(
        styles(listed, texts, len(ax.lines), dashes=not by_spin), curves, strict=True
    ):
        for spin, y in own.items():
            dash = _SPIN_DASHES[spin] if spin else style.dash
            label = ", ".join(filter(None, [style.label, spin])) or ("both" if by_spin else "")
            ax.plot(x, y, linestyle=dash, color=style.colour, label=label)
    ax.set_title(shared_title(listed), fontsize="medium", wrap=True)
    ax.margins(x=0)
    unit = units.length if variable == "r" else units.wavenumber
    symbol = "G" if name == "local_field" else name
    return _finished(ax, f"${variable}$ [{_LENGTHS[unit]}]", f"${symbol}({variable})$")


def g(states: _States, ax: Axes | None = None, *, labels: Iterable[str] | None = None) -> Figure:
    """The pair distribution function of one or more states."""
    return _function("g", states, ax, labels)


def S(states: _States, ax: Axes | None = None, *, labels: Iterable[str] | None = None) -> Figure:
    """The structure factor of one or more states."""
    return _function("S", states, ax, labels)


def u(states: _States, ax: Axes | None = None, *, labels: Iterable[str] | None = None) -> Figure:
    """The Jastrow function of one or more states, in Psi = D exp(-(1/2) sum_{i<j} u)."""
    return _function("u", states, ax, labels)


def overview(state: State) -> Figure:
    """Every function that a state has, side by side."""
    names = [
        n for n in ("g", "S", "u", "local_field") if n in state.functions or spins_of(state, n)
    ]
    if not names:
        raise ValueError(f"{state.method} gives only energies, so there is nothing to plot")
    figure = plt.figure(figsize=(4 * len(names), 3.6), layout="constrained")
    for index, name in enumerate(names, start=1):
        _function(name, state, figure.add_subplot(1, len(names), index), None)
        figure.axes[-1].set_title("")
    figure.suptitle(shared_title([state]), fontsize="medium")
    return figure


def _benchmarks(ax: Axes, gas: State, span: tuple[float, float], factor: float) -> None:
    """The Monte Carlo points of one gas, and the fit to them. Each kind is labelled once."""

    def once(label: str) -> str | None:
        return None if label in ax.get_legend_handles_labels()[1] else label

    zeta = monte_carlo.polarisation(gas)
    if zeta is not None:
        radii, (name, function, _) = np.geomspace(*span, 200), monte_carlo.FITS[gas.dimension]
        fit = function(radii, zeta=zeta) * factor
        ax.plot(radii, fit, color="0.6", linewidth=0.8, zorder=1, label=once(name))
    for label, marker, rows in zip(_POINTS, "o^x", monte_carlo.published(gas), strict=True):
        if used := [row for row in rows if span[0] < row["rs"] < span[1]]:
            rs, y, error = np.array(
                [[r["rs"], r["correlation_energy"], r["error"]] for r in used]
            ).T
            style: dict[str, Any] = {"fmt": marker, "color": "k", "mfc": "none", "ms": 5}
            ax.errorbar(rs, y * factor, np.nan_to_num(error) * factor, label=once(label), **style)


def energy(
    scans: Scan | Iterable[Scan], ax: Axes | None = None, *, labels: Iterable[str] | None = None
) -> Figure:
    """The correlation energy over rs of one or more scans, with Monte Carlo and its fit."""
    listed = [scans] if isinstance(scans, Scan) else list(scans)
    if not listed or not all(isinstance(scan, Scan) and any(scan) for scan in listed):
        raise TypeError(f"scans must be one or more results of scan, not {scans!r:.60}")
    firsts = [next(filter(None, scan)) for scan in listed]
    units = Units(**firsts[0].units)
    texts, ax = _labels_of(listed, labels), _axes(ax)
    for scan, style in zip(
        listed, styles(firsts, texts, len(ax.lines), density=False), strict=True
    ):
        order = np.argsort(scan.rs)
        values, marker = (
            scan.in_units(*units).correlation_energy[order],
            "." if len(scan) < 20 else "",
        )
        label = style.label or scan.method
        ax.plot(
            scan.rs[order],
            values,
            marker=marker,
            linestyle=style.dash,
            color=style.colour,
            label=label,
        )

    radii = [state.rs for scan in listed for state in scan if state]
    span = min(radii) / 1.05, max(radii) * 1.05
    for gas in {(s.dimension, s.nu, abs(s.zeta), s.interaction): s for s in firsts}.values():
        _benchmarks(ax, gas, span, units.per_rydberg)
    if span[1] > 8 * span[0]:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
    ax.set_title(shared_title(firsts, density=False), fontsize="medium", wrap=True)
    return _finished(ax, "$r_s$ [bohr]", rf"$\epsilon_c$ [{units.energy}]")


def energy_curve(table: Table, ax: Axes | None = None) -> Figure:
    """The result of `jellium.energy_curve`."""
    ax, names = _axes(ax), list(table.units)[1:]
    for name in names:
        ax.plot(table["b"], table[name], label=name)
    ax.set_title(table.title, fontsize="medium")
    return _finished(ax, "$b$ [$k_F$]", rf"$\epsilon_c$ [{table.units[names[0]]}]")


def convergence(study: Convergence, ax: Axes | None = None) -> Figure:
    """How much each refinement of `jellium.converge` changed the energy."""
    ax, kinds = _axes(ax), list(dict.fromkeys(study["refining"]))
    for kind in kinds:
        used = study["refining"] == kind
        size = study["order" if kind == "order" else "points"][used]
        change = abs(study["difference"][used])
        ax.loglog(size, np.where(change > 0, change, math.nan), "o-", label=f"refining the {kind}")
    ax.set_xscale("log", base=2)
    ax.set_title(study.title, fontsize="medium")
    x_label = " or ".join(name for kind, name in _REFINED.items() if kind in kinds)
    return _finished(ax, x_label, rf"change in $\epsilon_c$ [{study.units['difference']}]")
