"""A slider that moves the baseline."""

import io
from dataclasses import replace

import ipywidgets
from matplotlib.figure import Figure

from dropbench.plots import contact, style
from dropbench.result import DropResult
from dropbench.shape.comparison import base_of
from dropbench.shape.quantities import shape_values


def baseline_explorer(result: DropResult) -> ipywidgets.VBox:
    """Move the baseline under the fitted outline, and watch both contact points.

    The picture is a plain PNG, so a run without a browser neither waits for it nor loses it.
    """
    outline, base = style.fit_of(result).outline, base_of(result)
    if base is None:
        return ipywidgets.VBox([ipywidgets.Label("The base of this drop is out of sight.")])
    reach = float(f"{0.05 * abs(base.depth(outline.apex)):.1g}")
    slider = ipywidgets.FloatSlider(
        min=-reach, max=reach, step=reach / 50, readout_format=".3g", continuous_update=False,
        description=style.label("lower by", result.unit), style={"description_width": "initial"},
    )  # fmt: skip
    picture, argument = ipywidgets.Image(format="png"), ipywidgets.Label()

    def update(_: object = None) -> None:
        line = base.shifted(slider.value * outline.down)
        angles = shape_values(outline, line)
        moved = replace(
            result, baseline=line,
            theta_left_deg=round(angles["theta_left_deg"], 2), theta_left_deg_sd=None,
            theta_right_deg=round(angles["theta_right_deg"], 2), theta_right_deg_sd=None,
        )  # fmt: skip
        figure = Figure(figsize=(9, 3.4), layout="constrained")
        for side, ax in zip(("left", "right"), figure.subplots(1, 2), strict=True):
            contact(moved, side, ax)
        with io.BytesIO() as png:
            figure.savefig(png, format="png", dpi=90)
            picture.value = png.getvalue()
        (x1, z1), (x2, z2) = outline.at(outline.contacts(line))[0]
        argument.value = f"baseline = (({x1:.6g}, {z1:.6g}), ({x2:.6g}, {z2:.6g}))"

    slider.observe(update, "value")
    update()
    return ipywidgets.VBox([slider, picture, argument])
