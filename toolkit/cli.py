"""The `olg-toolkit` command."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from toolkit import __version__
from toolkit.errors import InputError, SolverError
from toolkit.lab import course


def main(argv: list[str] | None = None) -> int:
    """Run the command and return its exit status."""
    argv = sys.argv[1:] if argv is None else argv
    split = argv.index("--") if "--" in argv else len(argv)
    arguments = _parser().parse_args(argv[:split])
    arguments.passed_on = argv[split + 1 :]
    try:
        return int(arguments.run(arguments))
    except (InputError, SolverError) as error:
        print(f"olg-toolkit: {error}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="olg-toolkit", description="A course on aging, pensions and public debt."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser(
        "lab",
        help="copy the course to a folder and open it in JupyterLab",
        epilog="Existing files are never overwritten. Options after -- go to JupyterLab.",
    )
    lab.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("olg-course"),
        metavar="DIR",
        help="default: olg-course",
    )
    lab.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    lab.set_defaults(run=_lab)
    return parser


def _lab(arguments: argparse.Namespace) -> int:
    added, different = course.copy_course(arguments.folder)
    print(f"Added {len(added)} notebooks to {arguments.folder}.")
    for path in different:
        print(f"Kept your {path}. Rename or delete it to get a fresh copy.")
    if arguments.copy_only:
        return 0
    command = course.jupyter_command(arguments.folder, arguments.passed_on)
    if os.name == "nt":
        return subprocess.call(command)
    sys.stdout.flush()
    return os.execv(command[0], command)  # so that Ctrl-C reaches JupyterLab alone
