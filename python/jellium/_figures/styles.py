"""A label, a colour and a line style for each of several states, from what differs between them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib
import numpy as np

from .._results.display import GAS_OPTIONS, phrase, settings
from .._results.state import State

DASHES: tuple[Any, ...] = ("-", "--", ":", "-.", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
_GAS = ("rs", *GAS_OPTIONS)


class Style(NamedTuple):
    label: str
    colour: Any
    dash: Any


def _option(state: State, name: str) -> str:
    value = state.options.get(name, state.parameters.get(name))
    if isinstance(value, dict):
        return ", ".join(
            phrase(key, state.parameters.get(key, item)) for key, item in value.items()
        )
    if name == "as_published":
        return "as published" if value else "corrected"
    if isinstance(value, np.ndarray):
        return str(state.diagnostics.get("table", "table")).partition(": ")[0]
    if isinstance(value, list):
        value = "+".join(map(str, value))
    return "" if value is None else phrase(name, value)


def _differences(states: Sequence[State], density: bool) -> dict[str, list[str]]:
    """For each setting that differs, its phrase for each state.

    What follows from the method, such as its own options, counts only between states that share it.
    """
    found = {"method": [state.method for state in states]}
    for name in _GAS[0 if density else 1 :]:
        values = [None if (name, s.method) == ("nu", "boson") else getattr(s, name) for s in states]
        if len(set(values) - {None}) > 1:
            found[name] = ["" if value is None else phrase(name, value) for value in values]
    for name in dict.fromkeys(
        name for state in states for name in state.options if name not in _GAS
    ):
        texts = [_option(state, name) for state in states]
        by_method: dict[str, set[str]] = {}
        for state, text in zip(states, texts, strict=True):
            by_method.setdefault(state.method, set()).add(text)
        found[name] = [
            text if len(by_method[s.method]) > 1 else ""
            for s, text in zip(states, texts, strict=True)
        ]
    return {name: texts for name, texts in found.items() if len(set(texts)) > 1}


def shared_title(states: Sequence[State], density: bool = True) -> str:
    first, *others = (settings(state) for state in states)
    shared = (name for name in first if all(other.get(name) == first[name] for other in others))
    return ", ".join(first[name] for name in shared if density or name != "rs")


def _ranks(values: Sequence[object]) -> list[int]:
    distinct = list(dict.fromkeys(values))
    return [distinct.index(value) for value in values]


def styles(
    states: Sequence[State],
    labels: Sequence[str] | None,
    first_colour: int,
    *,
    density: bool = True,
    dashes: bool = True,
) -> list[Style]:
    """The setting with the most values takes the colour, and the others the line style.

    If the line style is not free, or those are too many, each state has its own colour.
    """
    differences = sorted(_differences(states, density).values(), key=lambda texts: -len(set(texts)))
    each = list(zip(*differences, strict=True)) or [()] * len(states)
    colours, dash = _ranks([parts[:1] for parts in each]), _ranks([parts[1:] for parts in each])
    distinct = len(set(each)) == len(states)
    if not (dashes and distinct) or max(dash) >= len(DASHES) or max(colours) + 1 == len(states):
        colours, dash = list(range(len(states))), [0] * len(states)
    if labels is None:
        numbers = [[] if distinct else [f"no. {index + 1}"] for index in range(len(states))]
        labels = [
            ", ".join(filter(None, [*parts, *n])) for parts, n in zip(each, numbers, strict=True)
        ]
    palette: list[Any] = [f"C{first_colour + index}" for index in range(max(colours) + 1)]
    if len(palette) > 10:
        palette = list(matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(palette))))
    return [
        Style(text, palette[c], DASHES[d]) for text, c, d in zip(labels, colours, dash, strict=True)
    ]
