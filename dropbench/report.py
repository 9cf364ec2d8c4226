"""Execute one notebook with papermill, and turn it into an HTML report."""

import os
import tempfile
import uuid
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbconvert import HTMLExporter
from nbconvert.preprocessors import TagRemovePreprocessor

from dropbench.errors import DropbenchError
from dropbench.io.files import write_text

REPORT_FILE = "report.html"


class _OwnPython(AsyncKernelManager):
    """Starts the interpreter that dropbench runs in, whatever other kernels are installed."""

    def __init__(self, **options: Any) -> None:
        stem = Path(tempfile.gettempdir(), f"dropbench-{uuid.uuid4().hex[:12]}")
        # Local sockets open no port, and parallel runs cannot race for one. Their path is limited.
        if os.name == "posix" and len(os.fsencode(stem)) < 90:
            options |= {"transport": "ipc", "ip": str(stem)}
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)


def parameter_names(notebook: Path) -> list[str]:
    try:
        return list(papermill.inspect_notebook(_literal(notebook), parameters={}))
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise DropbenchError(f"{notebook}: not a notebook, or a damaged one") from None


def make_report(notebook: Path, parameters: dict[str, Any], folder: Path) -> None:
    """Leave the executed notebook in the folder, and the report too if no cell fails."""
    executed = folder / notebook.name
    try:
        node = papermill.execute_notebook(
            _literal(notebook),
            _literal(executed),
            parameters,
            kernel_name="python3",
            kernel_manager_class=_OwnPython,
            extra_arguments=["--IPKernelApp.log_level=CRITICAL"],
            progress_bar=False,
            request_save_on_cell_execute=False,
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == DropbenchError.__name__:
            raise DropbenchError(error.evalue) from None
        cause = f"{error.ename}: {error.evalue}".splitlines()[0]
        raise DropbenchError(f"{executed}: a cell failed with {cause}") from None
    except RuntimeError as error:  # the kernel died, or never started
        raise DropbenchError(f"{executed}: the run broke off ({error})") from None
    # Widgets need a live kernel, so the report leaves out the cells that are tagged as such.
    node.metadata.pop("widgets", None)
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    exporter.register_preprocessor(TagRemovePreprocessor(remove_cell_tags={"live"}), enabled=True)
    page, _ = exporter.from_notebook_node(node, {"metadata": {"name": folder.name}})
    write_text(folder / REPORT_FILE, page)


def _literal(path: Path) -> str:
    """papermill reads a path as a format string, and one that starts like a URL as a URL."""
    return str(path.absolute()).replace("{", "{{").replace("}", "}}")
