"""Help is laid out for the terminal and the colours that hold when it is shown."""

import _pickle
import argparse
import os


class Narrow(argparse.HelpFormatter):
    def __init__(self, prog):
        super().__init__(prog, max_help_position=8, width=34)


os.environ.update(COLUMNS="44", FORCE_COLOR="1")
for options in ({"color": False}, {"color": True}, {"color": False, "formatter_class": Narrow}):
    parser = argparse.ArgumentParser("tides", description="Reports the height of the water at a port.", **options)
    parser.add_argument("--units", choices=["m", "ft"], default="m", help="how to measure it, by default %(default)s")
    parser.add_subparsers(dest="command").add_parser("list", help="name every port")
    print(_pickle.loads(_pickle.dumps(parser.parse_args(["list"]))), *map(repr, parser.format_help().splitlines()), sep="\n")
