"""sys.monitoring: events for all code and for one function, and turning one place off."""
import sys

monitoring, events = sys.monitoring, sys.monitoring.events
TOOL = 4
seen = []


def countdown(n):
    while n:
        n -= 1
    return "done"


def fails():
    raise ValueError


monitoring.use_tool_id(TOOL, "test")
try:
    monitoring.use_tool_id(TOOL, "other")
except ValueError as error:
    print(error, monitoring.get_tool(TOOL))

monitoring.register_callback(TOOL, events.PY_START, lambda code, offset: seen.append(code.co_name))
monitoring.register_callback(TOOL, events.PY_RETURN, lambda code, offset, value: seen.append(value))
monitoring.register_callback(TOOL, events.PY_UNWIND, lambda code, offset, error: seen.append(type(error)))
monitoring.set_events(TOOL, events.PY_START | events.PY_RETURN | events.PY_UNWIND)
countdown(2)
try:
    fails()
except ValueError:
    pass
monitoring.set_events(TOOL, 0)
print(seen)


def once(code, line):
    seen.append(line - code.co_firstlineno)
    return monitoring.DISABLE


seen.clear()
monitoring.register_callback(TOOL, events.LINE, once)
monitoring.set_local_events(TOOL, countdown.__code__, events.LINE)
countdown(3)
countdown(3)
print(sorted(set(seen)), monitoring.get_local_events(TOOL, countdown.__code__))
seen.clear()
countdown(3)
print(seen)
monitoring.restart_events()
countdown(0)
print(seen)
monitoring.free_tool_id(TOOL)
print(monitoring.get_tool(TOOL))
