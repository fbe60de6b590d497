# A shipped pytest runs a test that it was not built with, and that may import any standard module.
mkdir source && cd source
uv venv --quiet && uv pip install --quiet 'pytest==9.*'
"$OPHID" build $FLAGS -m pytest -o ../pytest
cd .. && rm -r source

cat > test_library.py <<'END'
import importlib
import sys


def test_every_standard_module():
    heavy, absent = [], []
    # Importing these two is a joke that opens a browser, and one that prints.
    for name in sorted(sys.stdlib_module_names - {"antigravity", "this"}):
        try:
            importlib.import_module(name)
        except ImportError as error:
            (heavy if "--include-module" in str(error) else absent).append(name)
    with open("report", "w") as report:
        print("Need a flag:", *heavy, file=report)
        print("Not provided:", *absent, file=report)
END
env -i ./pytest --quiet | grep -o '^1 passed'
cat report
