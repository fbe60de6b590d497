"""What programs use of Python 2's `sre_constants`."""

from re import PatternError as error
from re._constants import MAXREPEAT as _MAXREPEAT

MAXREPEAT = int(_MAXREPEAT)
