"""A sizing in words and colours, the same in the terminal and on its HTML page."""

import math
from typing import NamedTuple

from ahasp_planner.analysis.pages import render
from ahasp_planner.analysis.sizing import Mix, Rule, Sizing
from ahasp_planner.formats.files import FilePath, write_text

# One hue from light to dark, which suits any colour vision. Black is legible on all of it.
_LIGHT, _DARK = (244, 249, 254), (62, 142, 214)


class Cell(NamedTuple):
    """A heatmap's value, and the colour behind it."""

    value: float
    colour: str


def advice(sizing: Sizing, rule: Rule, present: Mix) -> list[str]:
    """The recommendation with its rule, and what one more AGV gains there and at `present`."""
    chosen = sizing.recommend(rule)
    least = min(plan.cost for plan in sizing.plans.values())
    measure = "the fewest AGVs"
    if rule != Rule(rule.tolerance):
        measure = f"the lowest price ({rule.price(chosen):,.12g})"
    lines = [
        f"Recommended: {chosen}, at a cost of {sizing.plans[chosen].cost:,.1f}. Of the mixes "
        f"within {100 * rule.tolerance:g}% of the least cost ({least:,.1f}), it has {measure}."
    ]
    for mix, name in {chosen: "the recommended", present: "the present"}.items():
        if mix in sizing.plans:
            gains = [
                f"one more {kind} saves {gain:,.1f}"
                for kind, gain in zip(("carrier", "shuttle"), sizing.gains(mix), strict=True)
                if gain is not None
            ]
            if gains:
                cost = sizing.plans[mix].cost
                lines.append(f"With {name} {mix} (cost {cost:,.1f}), {' and '.join(gains)}.")
    if sizing.congestion:
        lines.append(
            f"Congestion adds {sizing.congestion[chosen]:,.1f} to the recommended mix's cost: that "
            "much would go if its carriers never met."
        )
    if None in sizing.gains(chosen):
        lines.append("The recommendation is at the top of a range: a larger fleet may do better.")
    return [*lines, *sizing.notes]


def heatmaps(sizing: Sizing) -> dict[str, dict[Mix, Cell]]:
    """Distance, tardiness and any congestion by their titles. Darker is worse."""
    plans = sizing.plans.items()
    return {
        "Distance (m)": _shaded({mix: plan.distance for mix, plan in plans}),
        "Tardiness (s)": _shaded({mix: plan.tardiness for mix, plan in plans}),
        **({"Congestion (cost)": _shaded(dict(sizing.congestion))} if sizing.congestion else {}),
    }


def write_sizing(path: FilePath, sizing: Sizing, rule: Rule, present: Mix) -> None:
    """Write the advice, the heatmaps and the table as one HTML file."""
    page = render(
        "sizing.html",
        sizing=sizing,
        rule=rule,
        present=present,
        chosen=sizing.recommend(rule),
        advice=advice(sizing, rule, present),
        heatmaps=heatmaps(sizing),
    )
    write_text(path, page)


def _shaded(values: dict[Mix, float]) -> dict[Mix, Cell]:
    low, high = min(values.values()), max(values.values())
    cells = {}
    for mix, value in values.items():
        # The root keeps the good mixes apart when a starved fleet is a hundred times worse.
        share = math.sqrt((value - low) / (high - low)) if high - low >= 1 else 0.0
        channels = (round(a + share * (b - a)) for a, b in zip(_LIGHT, _DARK, strict=True))
        cells[mix] = Cell(value, f"#{bytes(channels).hex()}")
    return cells
