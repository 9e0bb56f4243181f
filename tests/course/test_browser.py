import os
import shutil
import subprocess
import sys

import pytest

from toolkit.lab.course import FIRST_LAB, course_folder


@pytest.mark.skipif(
    not (os.environ.get("CHROMIUM") or shutil.which("chromium")),
    reason="no browser: put chromium on PATH or set CHROMIUM to drive real JupyterLab",
)
def test_dragging_a_slider_in_jupyterlab_changes_the_picture(tmp_path):
    root = course_folder()
    driver = [sys.executable, root / "tools" / "drive_lab.py"]
    run = subprocess.run(
        [*driver, sys.executable, root, FIRST_LAB, tmp_path / "lab.png"],
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0 and "a picture changed" in run.stdout, run.stderr
