"""However the program starts `sys.executable` with `-c`, the code runs, and not the program again."""

import os
import shlex
import subprocess
import sys

if sys.argv[1:]:
    sys.exit(1)


def script(text: str) -> str:
    with open("wrapper", "w") as file:
        print(text, file=file)
    os.chmod("wrapper", 0o700)
    return "./wrapper"


CODE = ["-c", "import sys; sys.exit(47)"]
COMMAND = shlex.join([sys.executable, *CODE])
folder, name = os.path.split(sys.executable)
print("plain", subprocess.call([sys.executable, *CODE]))
print("empty environment", subprocess.call([sys.executable, *CODE], env={}))
print("relative to cwd", subprocess.call([os.path.join(os.curdir, name), *CODE], cwd=folder))
print("another argv[0]", subprocess.call(["other", *CODE], executable=sys.executable))
print("shell", subprocess.call(COMMAND, shell=True))
print("os.system", os.waitstatus_to_exitcode(os.system(COMMAND)))
print("through env", subprocess.call(["env", sys.executable, *CODE]))
print("from a script", subprocess.call([script(f"#!/bin/sh\nexec {COMMAND}")]))
print("from a script, without variables", subprocess.call([script(f"#!/bin/sh\nenv -i {COMMAND}")], env={}))
print("as a script's interpreter", subprocess.call([script(f"#!{sys.executable} -u\n{CODE[1]}")]))
print("orphaned", subprocess.getoutput(script(f"#!/bin/sh\n({COMMAND}; echo $?) &")))
FROM_VARIABLE = [sys.executable, "-c", "import os; raise SystemExit(int(os.environ['STATUS']))"]
print("after preexec_fn", subprocess.call(FROM_VARIABLE, preexec_fn=lambda: os.putenv("STATUS", "47")))
print("help", subprocess.check_output([sys.executable, "-h"], text=True).split()[0])
print("environment", subprocess.check_output(["/usr/bin/env"], env={"ONLY": "this"}))
# A script may also use the program as a user does.
print("by its name", subprocess.call([script(f"#!/bin/sh\n{name} {shlex.join(CODE)}")], env={"PATH": folder}))
print("with a file", subprocess.call([script(f"#!/bin/sh\n{shlex.quote(sys.executable)} wrapper")]))
