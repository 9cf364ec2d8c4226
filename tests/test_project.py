import subprocess
import sys
import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]


def test_environment_yml_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    python, pip, listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert (python.partition(",")[0], pip) == ("python" + project["requires-python"], "pip")
    assert listed == {"pip": [*project["dependencies"], "."]}


def test_measuring_loads_no_plotting_widgets_or_notebook_machinery():
    code = (
        "import sys, dropbench as db; db.measure(db.synthetic.photograph().image);"
        "print({'matplotlib', 'ipywidgets', 'pandas', 'papermill', 'torch'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
