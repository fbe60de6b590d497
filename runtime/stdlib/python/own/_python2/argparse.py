"""Python 2's `argparse`."""

import argparse as _argparse

import _py2

from _python2 import _adapting
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _argparse,
    """ONE_OR_MORE OPTIONAL PARSER REMAINDER SUPPRESS ZERO_OR_MORE Action ArgumentDefaultsHelpFormatter ArgumentError
    ArgumentParser ArgumentTypeError HelpFormatter Namespace RawDescriptionHelpFormatter RawTextHelpFormatter
    _AppendAction _CountAction _HelpAction _StoreAction _StoreConstAction _StoreFalseAction _StoreTrueAction
    _SubParsersAction _VersionAction""",
)
__version__ = "1.1"
# Every title and message passes through this.
_argparse._ = lambda text: "optional arguments" if text == "options" else text
_parser = dict(vars(_argparse.ArgumentParser))
_format_arguments = _argparse.HelpFormatter._format_args


@_adapting.extend(_argparse.ArgumentParser)
class _ArgumentParser:
    def __init__(
        self: Any,
        prog: Any = None,
        usage: Any = None,
        description: Any = None,
        epilog: Any = None,
        version: Any = None,
        *args: Any,
        **keywords: Any,
    ) -> None:
        import os
        import sys

        prog = os.path.basename(sys.argv[0]) if prog is None else prog
        _parser["__init__"](self, prog, usage, description, epilog, *args, **{**keywords, "color": False})
        self.version = version
        if version:
            self.add_argument("-v", "--version", action="version", version=version, default=_argparse.SUPPRESS)

    def format_version(self: Any) -> Any:
        formatter = self._get_formatter()
        formatter.add_text(self.version)
        return formatter.format_help()

    def print_version(self: Any, file: Any = None) -> None:
        self._print_message(self.format_version(), file)

    def add_subparsers(self: Any, **keywords: Any) -> Any:
        if self._subparsers is not None:
            self.error("cannot have multiple subparser arguments")
        return _parser["add_subparsers"](self, **{"required": True, **keywords})

    def _parse_known_args(self: Any, *args: Any, **keywords: Any) -> Any:
        try:
            return _parser["_parse_known_args"](self, *args, **keywords)
        except _argparse.ArgumentError as error:
            _, lacks, names = error.message.partition("the following arguments are required: ")
            if lacks:
                missing = names.split(", ")
                only_options = all(name[0] in self.prefix_chars for name in missing)
                error.message = f"argument {missing[0]} is required" if only_options else "too few arguments"
            raise

    def _check_value(self: Any, action: Any, value: object) -> None:
        if action.choices is not None and value not in action.choices:
            choices = ", ".join(map(repr, action.choices))
            raise _argparse.ArgumentError(action, f"invalid choice: {value!r} (choose from {choices})")


@_adapting.extend(_argparse.HelpFormatter)
class _HelpFormatter:
    def _format_action_invocation(self: Any, action: Any) -> Any:
        if not action.option_strings:
            return self._metavar_formatter(action, action.dest)(1)[0]
        operands = "" if action.nargs == 0 else " " + self._format_args(action, action.dest.upper())
        return ", ".join(option + operands for option in action.option_strings)

    def _format_args(self: Any, action: Any, default_metavar: str) -> Any:
        if action.nargs == "*":
            return "[%s [%s ...]]" % self._metavar_formatter(action, default_metavar)(2)
        return _format_arguments(self, action, default_metavar)


@_adapting.extend(_argparse.Namespace)
class _Namespace:
    def _get_kwargs(self) -> list[tuple[str, Any]]:
        return sorted(vars(self).items())


@_adapting.extend(_argparse._VersionAction)
class _Version:
    def __call__(self: Any, parser: Any, namespace: object, values: object, option_string: object = None) -> None:
        formatter = parser._get_formatter()
        formatter.add_text(self.version or parser.version)
        parser.exit(message=formatter.format_help())


class FileType:
    def __init__(self, mode: str = "r", bufsize: int = -1) -> None:
        self._mode, self._bufsize = mode, bufsize

    def __repr__(self) -> str:
        return f"FileType({self._mode!r}{'' if self._bufsize == -1 else f', {self._bufsize}'})"

    def __call__(self, string: str) -> Any:
        import sys

        if string == "-":
            return sys.stdin if "r" in self._mode else sys.stdout
        try:
            return _py2.builtins.open(string, self._mode, self._bufsize)
        except OSError as error:
            raise _argparse.ArgumentTypeError(f"can't open '{string}': {error}") from None
