"""Outline to angle, tension and volume: the Laplace kernel and the fits."""
