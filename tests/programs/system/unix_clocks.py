"""The time zone from `TZ`, clocks by their numbers, and identifiers that hold the time."""

import _uuid
import os
import time
import uuid
from datetime import datetime

os.environ["TZ"] = "EST5EDT,M3.2.0,M11.1.0"
print(time.tzset(), time.tzname, time.strftime("%z", time.gmtime(0)), time.strftime("%z", time.localtime(0)))
for instant in (1710053999, 1710054000, 1730611800, 1730615400):
    local = datetime.fromtimestamp(instant)
    print(repr(local), local.timestamp(), local.astimezone())
for function, argument in (time.clock_gettime, 12345), (time.sleep, 1e99):
    try:
        function(argument)
    except (OSError, OverflowError) as error:
        print(type(error).__name__, error)

made = [uuid.UUID(bytes=_uuid.generate_time_safe()[0]) for _ in range(100)]
print(len(set(made)), {(each.version, each.variant) for each in made}, uuid.uuid1().version)
