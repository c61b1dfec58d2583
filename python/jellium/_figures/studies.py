"""The figures of the studies' tables."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator

from .._results.table import Table
from .axes import finished, logarithmic_in_rs, panels
from .symbols import title

#: For each thing that a convergence study refines: the column that measures it, and its label.
_REFINED = {
    "step": ("points", "grid points, at a fixed range"),
    "range": ("range", "range [$1/k_F$]"),
    "degree": ("degree", "degree of the elements"),
    "order": ("order", "quadrature order"),
}
#: In percent: an axis of deviations is linear within this, and logarithmic outside.
_LINEAR = 2


def _title(table: Table, *left_out: str) -> str:
    return title({n: v for n, v in table.with_inputs().rows[0].items() if n not in left_out})


def energy_curve(table: Table, ax: Axes) -> Figure:
    names = [name for name, unit in table.units.items() if unit in ("Ry", "Ha", "eV")]
    order = np.argsort(table["b"])
    b, curves = table["b"][order], {name: table[name][order] for name in names}
    dips = {
        name: 1 + np.flatnonzero((y[1:-1] < y[:-2]) & (y[1:-1] < y[2:]))
        for name, y in curves.items()
    }
    minima = np.concatenate([curves[name][dips[name]] for name in names])
    # The scale is that of the minima, so that a branch that runs away does not flatten them.
    margin = 0.15 * abs(minima).max(initial=0)
    low, high = (minima.min() - margin, minima.max() + margin) if minima.size else (-np.inf, np.inf)
    for name, y in curves.items():
        label = name.upper() + ("" if np.any((y > low) & (y < high)) else " (off the scale)")
        ax.plot(b, y, marker="o", markevery=dips[name].tolist(), label=label)
    ax.set_ylim(max(low, ax.get_ylim()[0]), min(high, ax.get_ylim()[1]))
    return finished(ax, _title(table), "$b$ [$k_F$]", rf"$\epsilon_c$ [{table.units[names[0]]}]")


def convergence(study: Table, shared: Axes | None) -> Figure:
    kinds = list(dict.fromkeys(study["refining"]))
    axes = panels(shared, columns=len(kinds), sharey=True) * len(kinds)
    for kind, ax in zip(kinds, axes, strict=False):
        rows, (column, label) = study["refining"] == kind, _REFINED[kind]
        size, change = study[column][rows], abs(study["difference"][rows])
        x = size / size[0] if shared else size
        (line,) = ax.loglog(
            x, np.where(change > 0, change, np.nan), "o-", label=f"refining the {kind}"
        )
        orders = study["observed_order"][rows]
        for last in np.flatnonzero(orders > 0)[-1:]:
            guide = 4 * change[last] * (x[1 : last + 1] / x[last]) ** -round(orders[last], 1)
            ax.plot(
                x[1 : last + 1],
                guide,
                ":",
                color=line.get_color(),
                label=f"slope \N{MINUS SIGN}{orders[last]:.1f}",
            )
        if not shared:
            ax.set_xticks(x[1:], [f"{value:.0f}" for value in x[1:]])
            ax.tick_params("x", which="minor", bottom=False, labelbottom=False)
        y_label = rf"change in $\epsilon_c$ [{study.units['difference']}]" if ax is axes[0] else ""
        figure = finished(
            ax,
            _title(study) if shared else "",
            "resolution over the first" if shared else label,
            y_label,
        )
    if not shared:
        figure.suptitle(_title(study), fontsize="medium", wrap=True)
    return figure


def comparison(table: Table, ax: Axes) -> Figure:
    """Against the first benchmark that covers every density."""
    table = table.with_inputs()
    ours, fit = (
        ~np.isnan(table["time"]),
        next(n for n in table if n in ("vs_perdew_wang", "vs_attaccalite")),
    )
    column = next(
        (n for n in ("vs_recent", "vs_monte_carlo", fit) if not np.isnan(table[n]).any()),
        "correlation_energy",
    )
    sources = dict.fromkeys(
        name.removesuffix(" (interpolated)")
        for name in table["method"][~ours & (table[column] == 0)]
    )
    names = re.sub(
        r"([a-z]+)(\d{4})", lambda m: f"{m[1].title()} et al. {m[2]}", " or ".join(sources)
    )
    label = f"deviation from {names} [%]\n(logarithmic past \N{PLUS-MINUS SIGN}{_LINEAR})"
    label = label if sources else rf"$\epsilon_c$ [{table.units[column]}]"
    several = len(set(table["rs"])) > 1
    if several:
        for index, name in enumerate(dict.fromkeys(table["method"][ours][::-1])):
            rows = np.flatnonzero(table["method"] == name)
            rows = rows[np.argsort(table["rs"][rows])]
            ax.plot(
                table["rs"][rows], table[column][rows], ".-" if index < 10 else ".--", label=name
            )
        logarithmic_in_rs(ax)
    else:
        ax.barh(table["method"][ours][::-1], table[column][ours][::-1])
    if sources:
        (ax.set_yscale if several else ax.set_xscale)("symlog", linthresh=_LINEAR, linscale=0.7)
        axis = ax.yaxis if several else ax.xaxis
        axis.set_major_locator(FixedLocator([-1000, -100, -30, -10, -2, 0, 2, 10, 30, 100]))
        axis.set_major_formatter("{x:g}")
    labels = ("$r_s$ [bohr]", label) if several else (label, "")
    return finished(ax, _title(table, "method", "rs" if several else ""), *labels)
