"""Python 2's `ConfigParser`. Python 3's reads, checks and interpolates by other rules, so this does not use it."""

import re as _re

import _py2

from _python2._hints import Any

DEFAULTSECT = "DEFAULT"
MAX_INTERPOLATION_DEPTH = 10


class Error(Exception):
    def __init__(self, msg: str = "") -> None:
        Exception.__init__(self, msg)
        self.message = msg

    def __repr__(self) -> str:
        return self.message

    __str__ = __repr__


class NoSectionError(Error):
    def __init__(self, section: str) -> None:
        Error.__init__(self, f"No section: {section!r}")
        self.section, self.args = section, (section,)


class DuplicateSectionError(Error):
    def __init__(self, section: str) -> None:
        Error.__init__(self, f"Section {section!r} already exists")
        self.section, self.args = section, (section,)


class NoOptionError(Error):
    def __init__(self, option: str, section: str) -> None:
        Error.__init__(self, f"No option {option!r} in section: {section!r}")
        self.option, self.section, self.args = option, section, (option, section)


class InterpolationError(Error):
    def __init__(self, option: str, section: str, msg: str) -> None:
        Error.__init__(self, msg)
        self.option, self.section, self.args = option, section, (option, section, msg)


class InterpolationSyntaxError(InterpolationError):
    pass


class InterpolationMissingOptionError(InterpolationError):
    def __init__(self, option: str, section: str, rawval: str, reference: str) -> None:
        place = f"\tsection: [{section}]\n\toption : {option}\n\tkey    : {reference}\n\trawval : {rawval}\n"
        InterpolationError.__init__(self, option, section, "Bad value substitution:\n" + place)
        self.reference, self.args = reference, (option, section, rawval, reference)


class InterpolationDepthError(InterpolationError):
    def __init__(self, option: str, section: str, rawval: str) -> None:
        place = f"\tsection: [{section}]\n\toption : {option}\n\trawval : {rawval}\n"
        InterpolationError.__init__(self, option, section, "Value interpolation too deeply recursive:\n" + place)
        self.args = option, section, rawval


class ParsingError(Error):
    def __init__(self, filename: str) -> None:
        Error.__init__(self, f"File contains parsing errors: {filename}")
        self.filename, self.args = filename, (filename,)
        self.errors: list[tuple[int, str]] = []

    def append(self, lineno: int, line: str) -> None:
        self.errors.append((lineno, line))
        self.message += f"\n\t[line {lineno:2}]: {line}"


class MissingSectionHeaderError(ParsingError):
    def __init__(self, filename: str, lineno: int, line: str) -> None:
        Error.__init__(self, f"File contains no section headers.\nfile: {filename}, line: {lineno}\n{line!r}")
        self.filename, self.lineno, self.line, self.args = filename, lineno, line, (filename, lineno, line)


def _group(found: Any, name: str) -> Any:
    """A group as a slice of the line, so that unicode stays unicode."""
    start, end = found.span(name)
    return None if start < 0 else found.string[start:end]


class RawConfigParser(metaclass=_py2.classobj):
    SECTCRE = _re.compile(r"\[(?P<header>[^]]+)\]")
    OPTCRE = _re.compile(r"(?P<option>[^:=\s][^:=]*)(?P<vi>[:=])\s*(?P<value>.*)$", _re.ASCII)
    OPTCRE_NV = _re.compile(r"(?P<option>[^:=\s][^:=]*)(?:(?P<vi>[:=])\s*(?P<value>.*))?$", _re.ASCII)
    _boolean_states = dict.fromkeys(("1", "yes", "true", "on"), True) | dict.fromkeys(
        ("0", "no", "false", "off"), False
    )

    def __init__(self, defaults: Any = None, dict_type: Any = dict, allow_no_value: bool = False) -> None:
        self._dict, self._sections, self._defaults = dict_type, dict_type(), dict_type()
        self._optcre = self.OPTCRE_NV if allow_no_value else self.OPTCRE
        for key, value in (defaults or {}).items():
            self._defaults[self.optionxform(key)] = value

    def optionxform(self, optionstr: str) -> str:
        return optionstr.lower()

    def defaults(self) -> Any:
        return self._defaults

    def sections(self) -> list[str]:
        return list(self._sections)

    def has_section(self, section: str) -> bool:
        return section in self._sections

    def add_section(self, section: str) -> None:
        if section.lower() == "default":
            raise ValueError(f"Invalid section name: {section}")
        if section in self._sections:
            raise DuplicateSectionError(section)
        self._sections[section] = self._dict()

    def remove_section(self, section: str) -> bool:
        return self._sections.pop(section, None) is not None

    def _own(self, section: str) -> Any:
        if not section or section == DEFAULTSECT:
            return self._defaults
        if section not in self._sections:
            raise NoSectionError(section)
        return self._sections[section]

    def _visible(self, section: str, overrides: Any = None) -> dict[str, Any]:
        given = {self.optionxform(key): value for key, value in (overrides or {}).items()}
        return {**self._defaults, **self._own(section), **given}

    def options(self, section: str) -> list[str]:
        if section not in self._sections:
            raise NoSectionError(section)
        return [name for name in {**self._sections[section], **self._defaults} if name != "__name__"]

    def has_option(self, section: str, option: str) -> bool:
        try:
            return self.optionxform(option) in self._visible(section)
        except NoSectionError:
            return False

    def get(self, section: str, option: str) -> Any:
        values = self._visible(section)
        if (name := self.optionxform(option)) not in values:
            raise NoOptionError(option, section)
        return values[name]

    def items(self, section: str) -> list[tuple[str, Any]]:
        return [item for item in self._visible(section).items() if item[0] != "__name__"]

    def getint(self, section: str, option: str) -> int:
        return int(self.get(section, option))

    def getfloat(self, section: str, option: str) -> float:
        return float(self.get(section, option))

    def getboolean(self, section: str, option: str) -> bool:
        value = self.get(section, option)
        if value.lower() not in self._boolean_states:
            raise ValueError(f"Not a boolean: {value}")
        return self._boolean_states[value.lower()]

    def set(self, section: str, option: str, value: Any = None) -> None:
        self._own(section)[self.optionxform(option)] = value

    def remove_option(self, section: str, option: str) -> bool:
        values, name = self._own(section), self.optionxform(option)
        if existed := name in values:
            del values[name]
        return existed

    def write(self, fp: Any) -> None:
        defaults = [(DEFAULTSECT, self._defaults)] if self._defaults else []
        for section, values in [*defaults, *self._sections.items()]:
            fp.write("[" + section + "]\n")
            for key, value in values.items():
                if value is None and self._optcre is not self.OPTCRE:
                    fp.write(key + "\n")
                elif key != "__name__":
                    fp.write(key + " = " + _py2.str_of(value).replace("\n", "\n\t") + "\n")
            fp.write("\n")

    def read(self, filenames: Any) -> list[str]:
        found = []
        for name in [filenames] if isinstance(filenames, str) else filenames:
            try:
                file = _py2.builtins.open(name)
            except OSError:
                continue
            with file:
                self._read(file, name)
            found.append(name)
        return found

    def readfp(self, fp: Any, filename: str | None = None) -> None:
        self._read(fp, getattr(fp, "name", "<???>") if filename is None else filename)

    def _read(self, fp: Any, fpname: str) -> None:
        values: Any = None
        option = None
        failure = ParsingError(fpname)
        for number, line in enumerate(iter(fp.readline, ""), 1):
            if not line.strip() or line[0] in "#;" or (line[0] in "rR" and line.split()[0].lower() == "rem"):
                continue
            if line[0].isspace() and option:
                values[option] += "\n" + line.strip()
            elif header := self.SECTCRE.match(line):
                values, option = self._enter(_group(header, "header")), None
            elif values is None:
                raise MissingSectionHeaderError(fpname, number, line)
            elif setting := self._optcre.match(line):
                option = self.optionxform(_group(setting, "option").rstrip())
                values[option] = _without_comment(_group(setting, "value"))
            else:
                failure.append(number, repr(line))
        if failure.errors:
            raise failure

    def _enter(self, section: str) -> Any:
        if section != DEFAULTSECT and section not in self._sections:
            self._sections[section] = self._dict()
            self._sections[section]["__name__"] = section
        return self._own(section)


def _without_comment(value: str | None) -> str | None:
    if value is None:
        return None
    # Only the first semicolon can start a comment.
    start = value.find(";")
    if start >= 0 and value[start - 1].isspace():
        value = value[:start]
    value = value.strip()
    return "" if value == '""' else value


class ConfigParser(RawConfigParser):
    def get(self, section: str, option: str, raw: bool = False, vars: Any = None) -> Any:
        values, option = self._visible(section, vars), self.optionxform(option)
        if option not in values:
            raise NoOptionError(option, section)
        value = values[option]
        return value if raw or value is None else self._interpolate(section, option, value, values)

    def items(self, section: str, raw: bool = False, vars: Any = None) -> list[tuple[str, Any]]:
        names = [name for name in self._visible(section, vars) if name != "__name__"]
        return [(name, ConfigParser.get(self, section, name, raw, vars)) for name in names]

    def _interpolate(self, section: str, option: str, rawval: str, vars: Any) -> str:
        value = rawval
        for _ in range(MAX_INTERPOLATION_DEPTH):
            if not value or "%(" not in value:
                return value
            for name in _re.findall(r"%\(([^)]+)\)s", value):
                value = value.replace("%(" + name + ")s", "%(" + self.optionxform(name) + ")s")
            try:
                value %= vars
            except KeyError as error:
                raise InterpolationMissingOptionError(option, section, rawval, error.args[0]) from None
        if "%(" in value:
            raise InterpolationDepthError(option, section, rawval)
        return value


class SafeConfigParser(ConfigParser):
    _REFERENCE = _re.compile(r"%\(([^)]+)\)s")

    def _interpolate(self, section: str, option: str, rawval: str, vars: Any, depth: int = 1) -> str:
        if "%" in rawval and depth > MAX_INTERPOLATION_DEPTH:
            raise InterpolationDepthError(option, section, rawval)
        done, rest = "", rawval
        while (start := rest.find("%")) >= 0:
            done, rest = done + rest[:start], rest[start:]
            if rest.startswith("%%"):
                done, rest = done + "%", rest[2:]
            elif found := self._REFERENCE.match(rest):
                name, rest = self.optionxform(found[1]), rest[found.end() :]
                if name not in vars:
                    raise InterpolationMissingOptionError(option, section, rest, name)
                done += self._interpolate(section, option, vars[name], vars, depth + 1)
            elif rest.startswith("%("):
                raise InterpolationSyntaxError(option, section, f"bad interpolation variable reference {rest!r}")
            else:
                raise InterpolationSyntaxError(option, section, f"'%' must be followed by '%' or '(', found: {rest!r}")
        return done + rest

    def set(self, section: str, option: str, value: Any = None) -> None:
        if (self._optcre is self.OPTCRE or value) and not isinstance(value, str):
            raise TypeError("option values must be strings")
        if value and (stray := self._REFERENCE.sub("", value.replace("%%", "")).find("%")) >= 0:
            raise ValueError(f"invalid interpolation syntax in {value!r} at position {stray}")
        ConfigParser.set(self, section, option, value)
