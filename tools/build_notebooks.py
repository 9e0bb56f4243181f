"""Run the notebooks, store their outputs, and generate the exercises from the solutions.

python -m tools.build_notebooks          every lab
python -m tools.build_notebooks 04 05    these labs
"""

import subprocess
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from tools.exercises import add_grading, exercise_from

ROOT = Path(__file__).parents[1]
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
WIDGET = "application/vnd.jupyter.widget-view+json"


def read(path: Path) -> nbformat.NotebookNode:
    """The notebook, formatted, with cell ids that do not change from run to run."""
    subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", str(path)], check=True)
    notebook = nbformat.read(path, as_version=4)
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number:03}"
    return notebook


def run_and_write(notebook: nbformat.NotebookNode, path: Path) -> None:
    notebook.metadata = nbformat.from_dict(METADATA)
    NotebookClient(
        notebook,
        timeout=300,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # A stored widget opens as "model not found"; its text says to run the cell.
            output.get("data", {}).pop(WIDGET, None)
            if output.get("name") == "stderr":
                sys.exit(f"{path.name} wrote to stderr:\n{output.text}")
    nbformat.write(notebook, path)
    print(f"{path.relative_to(ROOT)}: {path.stat().st_size // 1000} KB")


def main(labs: list[str]) -> None:
    for lab in labs or [""]:
        for path in sorted(ROOT.glob(f"notebooks/{lab}*.ipynb")):
            run_and_write(read(path), path)
        for path in sorted(ROOT.glob(f"solutions/{lab}*.ipynb")):
            solution = read(path)
            add_grading(solution)
            run_and_write(solution, path)
            run_and_write(exercise_from(solution), ROOT / "exercises" / path.name)


if __name__ == "__main__":
    main(sys.argv[1:])
