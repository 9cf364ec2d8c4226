"""Factories that wire controls to the fits and plots."""

from dropbench.widgets.baseline import baseline_explorer

__all__ = ["baseline_explorer"]
