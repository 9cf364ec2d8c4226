"""Results as matplotlib plots. Each draws on the `ax` given, or a new one, and returns it."""

from dropbench.plots.errors import baseline_sensitivity, error_budget, residuals
from dropbench.plots.overlay import contact, data, overlay
from dropbench.plots.style import panels, save

__all__ = [
    "baseline_sensitivity",
    "contact",
    "data",
    "error_budget",
    "overlay",
    "panels",
    "residuals",
    "save",
]
