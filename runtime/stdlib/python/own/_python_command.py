"""What the executable needs when the program gives it a Python command line. Naming it brings in the parser too."""

import _imp
import os
import runpy
import sys


def _load_main(path: str) -> dict[str, object]:
    """The globals of the script, run as a worker of multiprocessing needs it."""
    code = _imp.embedded_code(path)
    if code is None:
        return runpy.run_path(path, run_name="__mp_main__")
    # CPython does not run a folder's __main__.py again, so that often has no guard.
    source = _imp.bundle_importer.get_source("__main__")
    if os.path.basename(path) == "__main__.py" and source is not None and "__name__" not in source:
        return {}
    roots = [root for root in sys.path if path.startswith(f"{root}/") and _imp.is_embedded_folder(root)]
    package = os.path.dirname(path[len(min(roots, key=len)) + 1 :]).replace("/", ".") if roots else ""
    if package:
        __import__(package)
    return runpy._run_module_code(code, None, "__mp_main__", pkg_name=package, script_name=path)


def _run_folder(path: str) -> None:
    """Runs the __main__ module of a folder or an archive, and never the program's own."""
    from importlib.machinery import PathFinder

    if PathFinder.find_spec("__main__", [path]) is None:
        sys.exit(f"{sys.executable}: can't find '__main__' module in {path!r}")
    sys.path.insert(0, path)
    runpy._run_module_as_main("__main__", alter_argv=False)


def _interact(names: dict[str, object]) -> None:
    """Reads statements from the standard input, and runs each."""
    import code

    class Console(code.InteractiveConsole):
        def raw_input(self, prompt: str = "") -> str:
            sys.stdout.flush()
            print(prompt, end="", file=sys.stderr, flush=True)
            return input()

    Console(names, "<stdin>").interact(banner="", exitmsg="")


# The compiler follows the imports only of the functions that some code names.
run_module, run_folder, load_main, interact = runpy._run_module_as_main, _run_folder, _load_main, _interact
