

def _detect_program_name(path: str | None = None, _main: object = None) -> str:
    """Added by ophid: a program that was built with -m is started by its executable's name."""
    import os
    import sys

    return os.path.basename(path or sys.argv[0])
