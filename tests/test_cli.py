import os
import shutil

import pandas as pd

from toolkit import cli, pensions
from toolkit.lab.course import FIRST_LAB


def test_lab_never_overwrites_and_restores_what_is_missing(tmp_path, capsys):
    folder = tmp_path / "my course"
    assert cli.main(["lab", str(folder), "--copy-only"]) == 0
    edited, deleted = folder / FIRST_LAB, folder / "exercises" / "00_start_here.ipynb"
    edited.write_text("my work")
    deleted.unlink()
    assert cli.main(["lab", str(folder), "--copy-only"]) == 0
    assert edited.read_text() == "my work" and deleted.exists()
    assert f"Kept your {edited}" in capsys.readouterr().out


def test_lab_opens_the_tour_and_leaves_security_alone(tmp_path, monkeypatch):
    commands = []
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(os, "execv", lambda _, command: commands.append(command) or 0)
    monkeypatch.setattr(cli.subprocess, "call", lambda command: commands.append(command) or 0)
    cli.main(["lab", str(tmp_path), "--", "--no-browser"])
    assert commands[0][1:] == [
        "-m",
        "jupyterlab",
        str(tmp_path / FIRST_LAB),
        f"--ServerApp.root_dir={tmp_path}",
        "--no-browser",
    ]
    assert shutil.which("olg-toolkit")


def test_a_file_in_the_way_is_a_clear_error(tmp_path, capsys):
    (tmp_path / "taken").write_text("")
    assert cli.main(["lab", str(tmp_path / "taken")]) == 2
    assert "Cannot copy the course" in capsys.readouterr().err


def test_lab_can_leave_out_the_solutions(tmp_path):
    assert cli.main(["lab", str(tmp_path), "--copy-only", "--no-solutions"]) == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["exercises", "notebooks"]


def test_replicate_reports_and_writes_every_figure(tmp_path, capsys):
    assert cli.main(["replicate", "pensions", "--csv", str(tmp_path / "card.csv")]) == 0
    printed = capsys.readouterr().out
    assert "Errata:" in printed and "outside the paper's own grid" in printed
    assert printed.endswith("0 out of tolerance.\n")
    card = pd.read_csv(tmp_path / "card.csv")
    assert (
        card.table.nunique() == 24 and (card.ours - card.published - card.gap).abs().max() < 1e-12
    )


def test_a_wrong_parameter_makes_replicate_fail(monkeypatch, capsys):
    monkeypatch.setitem(pensions.Economy.__init__.__kwdefaults__, "time_preference", 0.016)
    assert cli.main(["replicate", "pensions"]) == 1
    assert "OUT OF TOLERANCE" in capsys.readouterr().out
