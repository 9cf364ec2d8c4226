"""The figures of docs/validation.md: python -m tests.benchmarks.accuracy"""

import csv
import re

import numpy as np

import dropbench as db
from dropbench import synthetic
from tests.reference import DATA, data_file

KEYS = ("theta_deg", "surface_tension_mn_m", "volume_ul")


def synthetic_scores(count, gamma=None):
    """Errors over seeded photographs, whose gamma is 1 to 2.2 unless it is given."""
    errors, held, ok = [], {key: [] for key in KEYS}, 0
    for seed in range(count):
        uniform = np.random.default_rng(seed).uniform
        truth = synthetic.drop(uniform(15, 165), bond=10 ** uniform(-1, 1.5))
        photo = synthetic.photograph(
            truth, blur_px=uniform(0.5, 2), noise=uniform(0.5, 6), uneven=uniform(0, 0.6),
            tilt_deg=uniform(-5, 5), reflection=uniform(0.3, 0.9) * (seed % 3 == 2),
            gamma=gamma or uniform(1, 2.2), seed=seed,
        )  # fmt: skip
        try:
            result = db.measure(photo.image, px_per_mm=photo.px_per_mm, delta_rho=997).to_dict()
        except db.DropbenchError:
            continue
        if result["theta_deg"] is not None:
            errors.append(abs(result["theta_deg"] - truth.theta_deg))
        ok += result["status"] == "ok"
        for key in KEYS:
            if result[key] is not None:
                held[key].append(
                    abs(result[key] - getattr(truth, key)) < 1.96 * result[key + "_sd"]
                )
    scores = {"measured": len(errors), "ok": ok, "median angle error": np.median(errors)}
    return scores | {f"held {key}": np.mean(hits) for key, hits in held.items()}


def rows(index):
    return csv.DictReader(data_file(index).read_text(encoding="utf-8").splitlines())


def reference_data():
    for row in rows("profiles.csv"):
        result = db.measure(data_file(row.pop("file"))).to_dict()
        print(*(f"{key} {result[key] / float(value) - 1:.0e}" for key, value in row.items()))
    results = {path: db.measure(path) for path in data_file("rendered").glob("*.png")}
    errors = np.array([r.theta_deg - int(re.search(r"\d+", p.name)[0]) for p, r in results.items()])
    held = np.abs(errors) < 1.96 * np.array([r.theta_deg_sd for r in results.values()])
    print(f"rendered: mean error {np.abs(errors).mean():.3f}°, {held.sum()} of {len(held)} held")
    for row in rows("sessile.csv"):
        try:
            result = db.measure(data_file(row["file"]))
            found = f"{result.theta_deg:.1f} ± {result.theta_deg_sd:.1f} {result.status}"
        except db.DropbenchError:
            found = "refused"
        print(row["level"], row["file"], row["theta_deg"], row["tolerance_deg"], found, sep=" | ")
    print(db.measure(data_file("sessile/large-water-drop.png"), px_per_mm=306.25, delta_rho=997))


if __name__ == "__main__":
    for gamma in (1, None):
        scores = synthetic_scores(500, gamma)
        print(f"gamma {gamma or '1 to 2.2'}:", *(f"{k} {v:.3g};" for k, v in scores.items()))
    if DATA:
        reference_data()
