from .. import listed
from . import twin

VALUE = twin.leaf.__name__
