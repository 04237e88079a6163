"""The command line: its flags, and the subcommand that they go to."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from dashboard import terminal
from dashboard.command import batch, beads
from dashboard.command.convert import convert
from dashboard.command.inspection import inspect
from dashboard.command.targets import TARGETS
from dashboard.formats import FORMATS
from dashboard.plots.widths import WIDTHS
from irt_core import settings
from irt_core.data.plain_text import one_line
from irt_core.errors import InputError
from irt_core.reading.files import QUANTITIES
from irt_core.reading.words.degrees import parse_temperature
from irt_core.version import __version__


def run(argv: list[str]) -> int:
    """Parse the arguments and run the subcommand."""
    terminal.prepare()
    try:
        if argv[:1] == ["serve"]:  # its flags are Panel's, and only it may import Panel
            from dashboard.server.serve import serve

            return serve(argv[1:])
        args = _parser().parse_args(argv)
        return args.run(args)
    except InputError as problem:
        terminal.tell("error", str(problem))
        return 1


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break with the next new flag.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {one_line(message)}\nSee {self.prog} --help.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="irt", description="The relaxation modulus G(t) from a frequency sweep.")
    parser.add_argument("--version", action="version", version=f"irt {__version__}")
    commands = parser.add_subparsers(required=True, metavar="{serve,convert,inspect}")
    commands.add_parser("serve", help="serve the page")

    converting = commands.add_parser(
        "convert",
        help="turn files or folders into G(t)",
        usage="%(prog)s FILE... [options]",
        description="Turn every measurement in the files into G(t), or a response into its kernel.",
        epilog="The exit code is 0 if everything was converted, 1 if not, and 2 for wrong usage. "
        "With limits it is 3 if a sample is outside them, or else 4 if one cannot be called.",
    )
    converting.set_defaults(run=convert)
    _add_outputs(converting)
    _add_inputs(converting)
    batch.add_flags(converting)
    beads.add_flags(converting)
    _add_settings(converting)

    inspecting = commands.add_parser(
        "inspect",
        help="say what a file holds",
        description="List the tables in each file, and how their columns and units are read.",
    )
    inspecting.set_defaults(run=inspect)
    _add_inputs(inspecting)
    return parser


def _add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="data file, project or folder")
    group = parser.add_argument_group(
        "corrections",
        f"A QUANTITY is one of {', '.join(QUANTITIES)}. Write 2.frequency for table 2 alone.",
    )
    for flag, metavar, text in (
        ("--column", "QUANTITY=COLUMN", "take this column: its number from 1, or its header"),
        ("--unit", "QUANTITY=UNIT", "take this unit, as in frequency=Hz"),
    ):
        group.add_argument(
            flag, type=_pair, action="append", default=[], metavar=metavar, help=text
        )
    group.add_argument(
        "--pair", action="store_true", help="take the files two by two, as G′ and G″ of one sweep"
    )


def _add_outputs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        "--output",
        type=Path,
        default=Path("irt-results"),
        metavar="FOLDER",
        help="where results go (default: %(default)s)",
    )
    add(
        "--format",
        type=_formats,
        action="extend",
        metavar="LIST",
        help=f"any of {','.join(FORMATS)} (default: csv)",
    )
    add(
        "--figure-width",
        choices=WIDTHS,
        default="",
        help="of a figure, in columns of a journal (default: one for a single plot, or else two)",
    )
    add(
        "--to",
        choices=TARGETS,
        help="; ".join(f"{name}: {target.meaning}" for name, target in TARGETS.items()),
    )
    add(
        "--master",
        action="store_true",
        help="superpose each specimen's isotherms; write that master curve, and convert it",
    )
    add("--as-one", action="store_true", help="as --master, with all sweeps in one master curve")
    add(
        "--average",
        action="store_true",
        help="average all measurements as replicates; convert that",
    )
    add("--pick", type=_count, metavar="N", help="only measurement N, as irt inspect numbers them")
    add(
        "--temperature",
        type=_temperature,
        metavar="T",
        help="of every measurement, with its unit: 25C, 298.15K, --temperature=-10C",
    )
    add(
        "--reference",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="a measured G(t) or step strain to compare with; may be repeated",
    )
    add("--combine", metavar="NAME", help="write all results together, under this name")
    add("--force", action="store_true", help="replace earlier results, and nothing else")
    add("-j", "--jobs", type=_count, metavar="N", help="worker processes (default: by batch size)")
    add("-q", "--quiet", action="store_true", help="print errors and warnings only")


def _add_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings", "Those given here override a project's own.")
    for name in settings.NAMES:
        parameter = settings.Settings.param[name]
        default = settings.spell(parameter.default) or "none"
        rule = f"Give {settings.allowed(name)} (default: {default})."
        group.add_argument(
            "--" + name.replace("_", "-"),
            type=_setting(name),
            default=argparse.SUPPRESS,
            metavar="VALUE",
            help=f"{parameter.label}. {parameter.doc} {rule}".replace("%", "%%"),
        )


def _setting(name: str) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            return settings.parse(name, text)
        except InputError as problem:
            raise argparse.ArgumentTypeError(str(problem)) from None

    return parse


def _temperature(text: str) -> float:
    try:
        return parse_temperature(text)
    except InputError as problem:
        raise argparse.ArgumentTypeError(str(problem)) from None


def _pair(text: str) -> tuple[str, str]:
    key, _, value = (part.strip() for part in text.partition("="))
    if not value or key.rpartition(".")[2] not in QUANTITIES:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not QUANTITY=VALUE with one of {', '.join(QUANTITIES)}"
        )
    return key, value


def _formats(text: str) -> list[str]:
    names = [name.strip(". ").lower() for name in text.split(",")]
    if not set(names) <= set(FORMATS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list from {','.join(FORMATS)}")
    return names


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)
