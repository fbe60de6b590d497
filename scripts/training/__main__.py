"""Everyday work of many kinds, from which scripts/train.py learns the runtime's usual paths. It is no benchmark.

Without arguments it lists its jobs. Given the name of one, it repeats that for a while.
"""

import sys
import time

import extension_jobs
import library_jobs
import own_jobs

SECONDS = 0.4
JOBS = {job.__name__: job for job in library_jobs.JOBS + own_jobs.JOBS + extension_jobs.JOBS}

if len(sys.argv) == 1:
    print(*JOBS)
for name in sys.argv[1:]:
    end = time.process_time() + SECONDS
    while time.process_time() < end:
        JOBS[name]()
