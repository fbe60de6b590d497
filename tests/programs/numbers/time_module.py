import time


def attempt(function, *args):
    try:
        return function(*args)
    except (OverflowError, OSError, TypeError, ValueError) as error:
        return f"{type(error).__name__}: {error}"


moment = time.gmtime(1_700_000_000.9)
print(moment, moment.tm_gmtoff, time.mktime(time.localtime(86_400_000)), time.ctime(0) == time.asctime(time.localtime(0)))
for function, *args in [
    (time.gmtime, -0.5), (time.gmtime, 1e99), (time.gmtime, 2**60), (time.gmtime, "a"), (time.asctime, moment),
    (time.asctime, (12345, 0, 0, 0, 0, 0, 0, 0, 0)), (time.asctime, (1, 13, 1, 1, 1, 1, 1, 1, 1)), (time.asctime, (2**31,) * 9),
    (time.strftime, "%Y-%m-%d %H:%M:%S %a %j \xe9%%", moment), (time.strftime, "", moment), (time.strftime, "%Y", [1]),
    (time.mktime, (1,)), (time.sleep, -1e-12), (time.sleep, "a"), (time.sleep, float("nan")),
    (time.get_clock_info, "sundial"),
]:
    print(attempt(function, *args))
start, start_ns = time.monotonic(), time.perf_counter_ns()
time.sleep(0.01)
print(time.monotonic() - start >= 0.01, time.perf_counter_ns() - start_ns >= 10**7, abs(time.time() - time.time_ns() / 1e9) < 60)
print(time.get_clock_info("time").adjustable, time.process_time() > 0, len(time.tzname), time.altzone <= time.timezone)
