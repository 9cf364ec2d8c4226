import numpy as np
import pytest
from scipy.special import ndtr

from dropbench.imaging.edges import edge_blur, locate


def straight_edge(angle, blur, light=lambda along: 1):
    """A picture of an edge through (100.3, 99.6), points 1.2 px off it, and their normals."""
    normal = np.array([np.cos(angle), np.sin(angle)])
    tangent = np.array([-normal[1], normal[0]])
    pixels = np.stack(np.meshgrid(np.arange(200), np.arange(200)), axis=-1) - (100.3, 99.6)
    grey = 0.05 + light(pixels @ tangent) * ndtr(pixels @ normal / blur)
    points = np.array([100.3, 99.6]) + np.outer(np.linspace(-60, 60, 50), tangent) - 1.2 * normal
    return grey, points, np.tile(normal, (50, 1))


@pytest.mark.parametrize("angle", [0, 0.05, 0.8, 2.0, 4.0])
@pytest.mark.parametrize("blur", [0.7, 1.5, 4])
def test_edge_is_placed_to_a_thirtieth_of_a_pixel_under_any_light(angle, blur):
    grey, points, normals = straight_edge(angle, blur, lambda along: 0.5 + along / 150)
    assert locate(grey, points, normals, blur, 3).offsets == pytest.approx(1.2, abs=1 / 30)


@pytest.mark.parametrize("blur", [1.5, 4])
def test_blur_and_contrast_are_measured(blur):
    grey, points, normals = straight_edge(0.3, blur)
    assert edge_blur(grey, points, normals, 6) == pytest.approx(blur, rel=0.1)
    assert locate(grey, points, normals, blur, 3).contrast == pytest.approx(1, rel=0.1)


def test_no_edge_is_found_facing_the_wrong_way_or_outside_the_frame():
    grey, points, normals = straight_edge(0.3, 1)
    assert locate(grey, points, -normals, 1, 3).contrast.max() < 1e-3
    assert not locate(grey, points + 500, normals, 1, 3).contrast.any()
