"""The collector of cycles."""

from gc import (
    DEBUG_COLLECTABLE,
    DEBUG_LEAK,
    DEBUG_SAVEALL,
    DEBUG_STATS,
    DEBUG_UNCOLLECTABLE,
    collect,
    disable,
    enable,
    garbage,
    get_count,
    get_debug,
    get_objects,
    get_referents,
    get_referrers,
    get_threshold,
    is_tracked,
    isenabled,
    set_debug,
    set_threshold,
)

DEBUG_INSTANCES = 8
DEBUG_OBJECTS = 16
