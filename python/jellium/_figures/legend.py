"""A legend that covers no curve."""

import math
from typing import Final

from matplotlib.axes import Axes
from matplotlib.figure import Figure

_PLACES: Final = (
    "lower right",
    "upper right",
    "upper left",
    "lower left",
    "center right",
    "lower center",
)
_LONGEST_COLUMN = 16


def place_legend(figure: Figure, ax: Axes) -> None:
    """In the first free place inside the axes, or else beside them."""
    count = len(ax.get_legend_handles_labels()[1])
    if not count:
        return
    figure.draw_without_rendering()
    paths = [line.get_transform().transform_path(line.get_path()) for line in ax.get_lines()]
    for place in _PLACES:
        box = ax.legend(loc=place, frameon=False, fontsize="small").get_window_extent()
        inside = ax.bbox.contains(*box.p0) and ax.bbox.contains(*box.p1)
        if inside and not any(path.intersects_bbox(box.padded(4), filled=False) for path in paths):
            return
    columns = math.ceil(count / _LONGEST_COLUMN)
    legend = ax.legend(
        loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small", ncols=columns
    )
    if (
        len({round(other.get_position().x0, 3) for other in figure.axes}) == 1
    ):  # make room, so that the axes keep their size
        figure.set_figwidth(figure.get_figwidth() + legend.get_window_extent().width / figure.dpi)
        figure.set_layout_engine("constrained")
