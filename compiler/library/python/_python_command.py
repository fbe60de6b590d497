"""What the executable needs when the program gives it a Python command line. Naming it brings in the parser too."""

import runpy

run_module = runpy._run_module_as_main
