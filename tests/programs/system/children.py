import concurrent.futures
import multiprocessing
import os
import signal
import subprocess
import sys


def count(lock, results, number):
    with lock:
        results.put((__name__, number * 2))


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    print(done.returncode, done.stdout.split("\n")[0], done.stderr.splitlines()[-1:])


if __name__ == "__main__" and sys.argv[1:]:
    print("again", sys.argv[1:], [name for name in os.environ if name.endswith("RELAUNCHED")])
elif __name__ == "__main__":
    with open("other.py", "w") as file:
        file.write("import sys; print(__name__, sys.argv); 1 / 0")
    python(__file__, "-c", "mine")
    python("-u", sys.argv[0], "-m")
    python("-bX", "a=b", "-Wignore", "-c", "import sys; print(sys.argv, sys.flags.bytes_warning, sys._xoptions, sys.warnoptions)", "x")
    python("other.py", "y")
    python("-", input="raise SystemExit(7)")
    print(subprocess.check_output(f"'{sys.executable}' -c 'print(6 * 7)'", shell=True))
    sys.stdout.flush()
    os.waitpid(os.posix_spawn(sys.executable, [sys.executable, "-c", "print('spawned')"], os.environ), 0)

    print(subprocess.run("pwd; echo $A >&2; umask", shell=True, cwd="/", env={"A": "b"}, umask=0o27, stdout=-1, stderr=-2).stdout)
    for options in {"args": ["absent-program"]}, {"args": ["true"], "cwd": "absent"}, {"args": ["sleep", "9"], "timeout": 0.02}:
        try:
            subprocess.run(**options)
        except (OSError, subprocess.TimeoutExpired) as error:
            print(type(error).__name__, getattr(error, "filename", None))
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, start_new_session=True) as child:
        child.terminate()
        print(child.wait() == -signal.SIGTERM)

    for method in "fork", "spawn", "forkserver":
        context = multiprocessing.get_context(method)
        lock, results = context.RLock(), context.SimpleQueue()
        worker = context.Process(target=count, args=(lock, results, 21))
        sys.stdout.flush()
        worker.start()
        print(method, results.get(), worker.join(), worker.exitcode)
    sys.stdout.flush()
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        print(list(pool.map(abs, range(-3, 1))))
