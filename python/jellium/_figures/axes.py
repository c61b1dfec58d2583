"""What every figure does first and last."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from .legend import place_legend

_WIDTH, _HEIGHT = 5.2, 3.8


def panels(ax: Axes | None, rows: int = 1, columns: int = 1, **layout: Any) -> list[Axes]:
    """The user's own axes alone, or else those of a new figure."""
    size = max(_WIDTH, 3.6 * columns), _HEIGHT + 1.8 * (rows - 1)
    return (
        [ax]
        if ax
        else list(
            plt.subplots(
                rows, columns, figsize=size, layout="constrained", squeeze=False, **layout
            )[1].flat
        )
    )


def logarithmic_in_rs(ax: Axes) -> None:
    """If the axis spans enough to need it."""
    if ax.dataLim.xmax > 8 * ax.dataLim.xmin:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(
            LogLocator(subs=(1, 2, 5) if ax.dataLim.xmax < 2000 * ax.dataLim.xmin else (1,))
        )
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter("")


def finished(ax: Axes, title: str, x_label: str, y_label: str) -> Figure:
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.set_title(title, fontsize="medium", wrap=True)
    ax.grid(alpha=0.25)
    figure = ax.figure.figure
    assert isinstance(figure, Figure)
    place_legend(figure, ax)
    return figure
