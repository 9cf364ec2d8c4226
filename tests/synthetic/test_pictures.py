import numpy as np
import pytest
from pytest import approx

from dropbench import DropbenchError, synthetic
from tests.reference import exact_drop


@pytest.mark.parametrize(("theta", "volume"), [(20, 3), (120, 30), (170, 0.5), (90, 2000)])
def test_truth_agrees_with_dop853(theta, volume):
    truth = synthetic.drop(theta, volume_ul=volume)
    x, z, *sizes = exact_drop(truth.apex_curvature_per_mm, truth.capillary_constant_per_mm2, theta)
    assert [volume, truth.area_mm2] == approx(sizes)
    profile = synthetic.profile(truth, points=len(x))
    assert np.c_[profile.x_mm, profile.z_mm] == approx(np.c_[x, z], abs=1e-7)


def test_the_silhouette_has_the_true_area():
    photo = synthetic.photograph(noise=0, uneven=0, needle_mm=None, blur_px=0.7, reflection=1)
    dark = 1 - (photo.image / 225 - 0.04) / 0.96
    # Fill in the glint, and stop at the row that the baseline crosses.
    dark[250:400, 330:480] = 1
    row, part = divmod(photo.baseline[0][1] + 0.5, 1)
    profile = synthetic.profile(photo.truth, points=4001)
    area = np.trapezoid(profile.x_mm, profile.z_mm) * photo.px_per_mm**2
    assert dark[: int(row)].sum() + part * dark[int(row)].sum() == approx(area, rel=5e-4)


def test_the_seed_decides_the_picture():
    first, again, other = (synthetic.photograph(size=(200, 150), seed=s).image for s in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


@pytest.mark.parametrize("option", [{"theta_deg": 180}, {"volume_ul": 1e12}, {"bond": -1}])
def test_an_impossible_drop_is_refused(option):
    with pytest.raises(DropbenchError, match=next(iter(option))):
        synthetic.drop(**option)
