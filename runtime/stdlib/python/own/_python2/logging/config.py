"""Python 2's `logging.config`, which finds the classes that a configuration names among the modules of Python 2."""

import logging.config as _config

import _py2

from _python2 import ConfigParser as _ConfigParser
from _python2 import logging as _logging
from _python2 import os as _os
from _python2 import sys as _sys
from _python2._hints import Any
from _python2.logging import handlers as _handlers


def _import(name: str) -> Any:
    return _py2.builtins.__import__(name)


_config.BaseConfigurator.importer = staticmethod(_import)
_config._resolve = _config.BaseConfigurator({}).resolve
dictConfig = _config.dictConfig


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _evaluate(source: str) -> Any:
    return _py2.builtins.eval(source, {**vars(_logging), "handlers": _handlers, "os": _os, "sys": _sys})


def _formatter(settings: dict[str, str]) -> Any:
    kind = _config._resolve(settings["class"]) if settings.get("class") else _logging.Formatter
    return kind(settings.get("format"), settings.get("datefmt") or None)


def _handler(settings: dict[str, str], formatters: dict[str, Any]) -> Any:
    try:
        kind = _evaluate(settings["class"])
    except AttributeError, NameError:
        kind = _config._resolve(settings["class"])
    handler = kind(*_evaluate(settings["args"]))
    if "level" in settings:
        handler.setLevel(settings["level"])
    if settings.get("formatter"):
        handler.setFormatter(formatters[settings["formatter"]])
    return handler


def fileConfig(fname: Any, defaults: Any = None, disable_existing_loggers: bool = True) -> None:
    parser = _ConfigParser.ConfigParser(defaults)
    (parser.readfp if hasattr(fname, "readline") else parser.read)(fname)

    def sections(kind: str) -> dict[str, dict[str, str]]:
        names = _names(parser.get(kind + "s", "keys"))
        return {name: dict(parser.items(f"{kind}_{name}", raw=kind == "formatter")) for name in names}

    formatters = {name: _formatter(settings) for name, settings in sections("formatter").items()}
    handlers = {name: _handler(settings, formatters) for name, settings in sections("handler").items()}
    for name, settings in sections("handler").items():
        if settings.get("target"):
            handlers[name].setTarget(handlers[settings["target"]])
    existing = dict(_logging.root.manager.loggerDict)
    configured = []
    for name, settings in sections("logger").items():
        logger = _logging.getLogger(None if name == "root" else settings["qualname"])
        configured.append(logger.name + ".")
        logger.handlers[:] = [handlers[handler] for handler in _names(settings["handlers"])]
        logger.propagate = bool(int(settings.get("propagate", 1)))
        logger.disabled = False
        if "level" in settings:
            logger.setLevel(settings["level"])
    for name, logger in existing.items():
        if not (name + ".").startswith(tuple(configured)):
            logger.disabled = disable_existing_loggers
