import matplotlib.pyplot as plt
import numpy as np
import pytest

import dropbench as db
from dropbench import plots, synthetic, widgets


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("side", [0, 1])
def test_zoom_is_centred_on_the_contact_point(photo, side):
    ax = plots.contact(db.measure(photo.image), ("left", "right")[side])
    middle = np.mean(ax.get_xlim()), np.mean(ax.get_ylim())
    assert middle == pytest.approx(photo.baseline[side], abs=0.1)


@pytest.mark.parametrize("up", [1, -1])
def test_a_profile_is_drawn_with_its_apex_uppermost(up):
    profile = synthetic.profile(noise_mm=0.002, dust=0.05)
    ax = plots.overlay(db.fit_young_laplace(profile.x_mm, up * profile.z_mm))
    assert ax.yaxis_inverted() == (up == 1)
    assert ax.get_legend_handles_labels()[1] == [
        "profile", "set aside", "Young-Laplace fit", "baseline"
    ]  # fmt: skip


def test_a_drop_without_a_base_is_plotted_with_the_reason(photo):
    result = db.measure(photo.image[:400])
    for plot in plots.contact, plots.baseline_sensitivity, plots.error_budget:
        assert len(plot(result).texts) == 1
    assert plots.residuals(result).lines
    assert db.other_angles(result) == {}
    assert "out of sight" in widgets.baseline_explorer(result).children[0].value


def test_the_simpler_rules_are_exact_for_a_sphere():
    angles = np.radians(np.linspace(-70, 70, 100))
    result = db.fit_young_laplace(np.sin(angles), np.cos(angles))
    assert list(db.other_angles(result).values()) == pytest.approx([70, 70])


def test_the_explorers_baseline_can_be_passed_to_measure(photo):
    slider, picture, argument = widgets.baseline_explorer(db.measure(photo.image)).children
    before, slider.value = bytes(picture.value), -5
    assert bytes(picture.value) != before
    raised = db.measure(photo.image, baseline=argument.value.removeprefix("baseline = "))
    assert raised.baseline.depth(np.array(photo.baseline)) == pytest.approx(5, abs=0.05)
    assert not plt.get_fignums()
