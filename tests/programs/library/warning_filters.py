"""Each action of a filter, whom a warning blames, and what an error's traceback holds."""
import traceback
import warnings


def deprecated(level):
    warnings.warn("old", DeprecationWarning, level)


for action in "default", "once", "module", "always", "ignore":
    with warnings.catch_warnings(record=True, action=action) as given:
        for _ in range(2):
            deprecated(2)
            deprecated(2)
    print(action, [warning.lineno for warning in given])

with warnings.catch_warnings(record=True, action="always") as given:
    deprecated(1)
    warnings.warn("skipping", skip_file_prefixes=(__file__,))
    warnings.warn_explicit(FutureWarning("elsewhere"), None, "other.py", 7)
    warnings.filterwarnings("ignore", module="other")
    warnings.warn_explicit("hidden", UserWarning, "other.py", 7)
print([(warning.category.__name__, warning.lineno) for warning in given[::2]], len(given))

with warnings.catch_warnings(action="error"):
    for give in lambda: deprecated(1), lambda: warnings.warn("text", int):
        try:
            give()
        except (DeprecationWarning, TypeError) as error:
            print(error, [frame.name for frame in traceback.extract_tb(error.__traceback__)])
