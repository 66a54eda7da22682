"""The handbook charts of an arrangement: P against NTU, and F against P, with a curve for each R."""

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from hxnet.report import style
from hxnet.studies.verification.curves import LEAST_F, NTU_RANGE, Chart, Curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def chart_figure(chart: Chart) -> "Figure":
    figure = style.new_figure(8.0, 10.0)
    upper, lower = figure.subplots(2, height_ratios=(3, 2))
    _effectiveness(upper, chart.curves)
    _correction(lower, chart.curves)
    for ax in (upper, lower):
        style.tidy(ax)
        ax.minorticks_on()
        ax.grid(which="major", color="#BBBBBB", linewidth=0.6)
        ax.grid(which="minor", color="#E8E8E8", linewidth=0.5)
    figure.suptitle("\n".join(map(style.label, textwrap.wrap(chart.name, 80))))
    one, two = map(style.label, chart.sides)
    upper.set_title(
        f"Side 1 is '{one}' and side 2 is '{two}'. R = W₁/W₂. From the {chart.source}.", fontsize=10
    )
    return figure


def _effectiveness(ax: "Axes", curves: list[Curve]) -> None:
    floor = -1.0
    for curve in reversed(curves):
        ax.plot(curve.NTU, curve.P, color=style.COLD, linewidth=1.3)
        end = np.interp(np.log(NTU_RANGE[1]), np.log(curve.NTU), curve.P)
        # Curves that end close together have their labels fanned out.
        floor = max(end, floor + 0.026)
        ax.annotate(
            f"R = {curve.R:g}",
            (NTU_RANGE[1], end),
            (NTU_RANGE[1] * 1.1, floor),
            va="center",
            fontsize=9,
            annotation_clip=False,
            arrowprops={"arrowstyle": "-", "linewidth": 0.5, "relpos": (0, 0.5), "shrinkA": 0, "shrinkB": 0},
        )
    ax.set(xscale="log", xlim=NTU_RANGE, ylim=(0, 1.002), xlabel="NTU = UA/W₁")
    ax.set_ylabel("P = temperature change of side 1 / inlet difference")
    ticks = [0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10]
    ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set_yticks(np.linspace(0, 1, 11))


def _correction(ax: "Axes", curves: list[Curve]) -> None:
    from matplotlib.ticker import MultipleLocator

    falling = [curve for curve in curves if np.nanmin(curve.F) < 0.995]
    for curve in curves:
        ax.plot(np.append(0, curve.P), np.append(1, curve.F), color=style.COLD, linewidth=1.3)
    for i, curve in enumerate(falling):
        shown = curve.F >= LEAST_F
        P, F = curve.P[shown], curve.F[shown]
        level = max(0.62 + 0.07 * (i % 2), (3 * F.min() + 1) / 4)
        at = np.interp(-level, -F, P)
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1.2}
        ax.text(at, level, f"{curve.R:g}", ha="center", va="center", fontsize=9, bbox=box)
    ax.set(xlim=(0, 1), ylim=(LEAST_F, 1.005), xlabel="P", ylabel="F = duty/(UA × counterflow log mean)")
    ax.xaxis.set_major_locator(MultipleLocator(0.1))
    ax.set_title("Each curve is marked with its R." if falling else "F is 1 at every R.", fontsize=10)
