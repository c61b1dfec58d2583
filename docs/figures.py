"""Draws the README's figure: python docs/figures.py docs/deviations.png"""

import sys

import jellium
import matplotlib.pyplot as plt
import numpy as np

RADII = [2, 3, 5, 10, 20]

figure, (every, best) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
table = jellium.compare(RADII)
methods = [row["method"] for row in table.rows if row["rs"] == RADII[0] and row["time"]]
for index, name in enumerate(reversed([name for name in methods if name != "optimal (ca)"])):
    rows = table["method"] == name
    style = {"color": "k", "linewidth": 2.5} if index == 0 else {"color": f"C{index - 1}"}
    every.plot(table["rs"][rows], table["vs_recent"][rows], ".-", label=name, **style)
every.set_yscale("symlog", linthresh=2, linscale=0.8)
every.set_yticks([-100, -30, -10, -3, -1, 0, 1, 3, 10, 30])
every.set(title="Every theory, unpolarised", ylabel="deviation from DMC of Spink et al. [%]")
every.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize="small")

for index, zeta in enumerate(np.array([0, 40, 78, 118]) / 118):
    table = jellium.compare(RADII, zeta=zeta)
    for name, dash in (("beyond-jastrow", ".-"), ("optimal", ".--")):
        label = rf"$\zeta$ = {zeta:.2g}" if name == "beyond-jastrow" else None
        colour = plt.colormaps["viridis"](index / 3.6)
        best.plot(
            RADII, table["vs_recent"][table["method"] == name], dash, color=colour, label=label
        )
best.set_title("beyond-jastrow (solid) and optimal (dashed)")
best.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize="small")

for ax in (every, best):
    ax.set(xscale="log", xlabel="$r_s$ [bohr]", xticks=RADII)
    ax.minorticks_off()
    ax.xaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.axhline(0, color="0.4", linewidth=0.8)
    ax.grid(alpha=0.25)
figure.savefig(sys.argv[1], dpi=110)
