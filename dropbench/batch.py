"""Run a notebook on each of several inputs, and sum the results up in one table."""

import difflib
import hashlib
import os
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from dropbench.errors import DropbenchError, naming
from dropbench.io.files import opened, write_text
from dropbench.io.results import RESULTS_FILE, read_results, to_csv
from dropbench.library import find_notebook
from dropbench.report import REPORT_FILE, make_report, parameter_names

SUMMARY_FILE = "summary.csv"

Row = dict[str, Any]


def run(
    notebook: str | Path,
    sources: Sequence[str | Path] = (),
    *,
    output_dir: str | Path,
    parameters: dict[str, Any] | None = None,
    jobs: int = 1,
    on_row: Callable[[Row], None] | None = None,
) -> list[Row]:
    """Execute a notebook for each source, or once on its built-in example.

    Returns the rows of summary.csv. A bad input gives a `failed` row, and the rest go on.
    """
    template, output_dir = find_notebook(os.fspath(notebook)), Path(output_dir)
    settings = dict(parameters or {})
    if "output_dir" in settings:
        raise DropbenchError("output_dir is set for each input; use --output-dir")
    given = [str(each) for each in (*sources, settings.pop("source", None)) if each is not None]
    _check_names([*settings, *["source"] * bool(given)], names := parameter_names(template))
    inputs = {_folder_name(source): source for source in given}
    output_dir.mkdir(parents=True, exist_ok=True)

    def run_one(name: str, source: str | None) -> Row:
        folder = output_dir / name
        own = {"source": source, "output_dir": str(folder)}
        try:
            if source is not None:
                with naming(source):
                    opened(source).close()
            injected = settings | {k: v for k, v in own.items() if k in names and v is not None}
            results = _execute(template, injected, folder)
        except DropbenchError as error:
            return {"source": source, "report": None, "status": "failed", "messages": [str(error)]}
        return {"source": source, "report": f"{name}/{REPORT_FILE}", **results}

    rows = []
    pool = ThreadPoolExecutor(jobs)  # threads suffice: each only waits for a kernel
    try:
        for row in pool.map(run_one, inputs or ["example"], inputs.values() or [None]):
            rows.append(row)
            write_text(output_dir / SUMMARY_FILE, to_csv(rows))
            if on_row:
                on_row(row)
    finally:
        pool.shutdown(cancel_futures=True)
    return rows


def _execute(template: Path, parameters: Row, folder: Path) -> Row:
    folder.mkdir(exist_ok=True)
    # What an earlier run left must not pass for this one's, nor be lost if this one fails.
    for name in (RESULTS_FILE, REPORT_FILE):
        if (folder / name).exists():
            (folder / name).replace(folder / f"previous-{name}")
    make_report(template, parameters, folder)
    saved = read_results(folder)["results"] if (folder / RESULTS_FILE).exists() else {}
    return {"status": "ok", "messages": [], **saved}


def _check_names(given: list[str], known: list[str]) -> None:
    for name in given:
        if name not in known:
            close = difflib.get_close_matches(name, known, n=1)
            hint = f"did you mean {close[0]}?" if close else f"it has {', '.join(known) or 'none'}"
            raise DropbenchError(f"the notebook has no parameter {name}; {hint}")


def _folder_name(source: str) -> str:
    """The file's name, and a digest of its place: two files called drop.png never collide."""
    path = Path(source).expanduser().absolute()
    stem = re.sub(r"[^\w-]+", "_", path.stem)[:60]
    return f"{stem}-{hashlib.sha256(os.fsencode(os.path.normpath(path))).hexdigest()[:6]}"
