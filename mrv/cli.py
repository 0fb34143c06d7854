"""`mrv`: the front door to the apps' management commands."""

import gc
import io
import os
import sys

from django.core.management import BaseCommand, load_command_class

from mrv import __version__

# Name, app and purpose. They are listed here so that help needs none of their imports.
COMMANDS = {"report": ("reports", "write a ship's annual emissions report from its folder")}


def _usage() -> str:
    lines = [f"  {name:10}{purpose}" for name, (_, purpose) in COMMANDS.items()]
    return "\n".join(["usage: mrv COMMAND ...", "", *lines, "", "mrv COMMAND --help lists a command's options."])


def main(arguments: list[str] | None = None) -> int:
    name, *rest = (sys.argv[1:] if arguments is None else arguments) or [""]
    if name in ("-h", "--help", "help", "--version"):
        print(__version__ if name == "--version" else _usage())
        return 0
    if name not in COMMANDS:
        print((f"There is no command {name!r}.\n" if name else "") + _usage(), file=sys.stderr)
        return 2
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a ship's name may be in a script that the terminal lacks
    os.environ["DJANGO_SETTINGS_MODULE"] = "mrv.settings"
    try:
        _load(name).run_from_argv(["mrv", name, *rest])
    except KeyboardInterrupt:
        return 130
    return 0


def _load(name: str) -> BaseCommand:
    # Imports make many objects and no garbage. Not searching them, now or at exit, saves a fifth of a short run.
    gc.disable()
    try:
        return load_command_class(COMMANDS[name][0], name)
    finally:
        gc.freeze()
        gc.enable()
