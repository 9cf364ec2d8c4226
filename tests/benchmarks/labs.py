"""Other labs' photographs, with no hints: python -m tests.benchmarks.labs"""

import math

import pandas as pd

import dropbench as db
from tests.reference import data_file


def verdict(row):
    """Right means the angle inside the drop within its tolerance, and both contact points near."""
    try:
        result = db.measure(data_file(row.file))
    except db.DropbenchError:
        return {"status": "failed", "right": False}
    if None in (result.contact_left_x_px, result.contact_right_x_px, result.theta_deg):
        return {"status": result.status, "right": False}
    inside = 180 - result.theta_deg if result.kind == "captive" else result.theta_deg
    left, right = (row.left_x_px, row.left_y_px), (row.right_x_px, row.right_y_px)
    allowed = max((0.15 if row.theta_deg > 140 else 0.06) * math.dist(left, right), 3)
    miss = max(
        math.dist(left, (result.contact_left_x_px, result.contact_left_y_px)),
        math.dist(right, (result.contact_right_x_px, result.contact_right_y_px)),
    )
    agrees = abs(inside - row.theta_deg) <= row.tolerance_deg and miss <= allowed
    return {"status": result.status, "right": agrees, "found": inside, "sd": result.theta_deg_sd}


def judged():
    labs = pd.read_csv(data_file("labs.csv"))
    verdicts = pd.DataFrame(verdict(row) for row in labs.itertuples())
    return labs[["file", "theta_deg", "tolerance_deg"]].join(verdicts)


if __name__ == "__main__":
    table = judged()
    print(table.round(1).to_string(), pd.crosstab(table.right, table.status), sep="\n\n")
