"""What the simulator runs: python THIS_FOLDER mine.py.

Any Python must be able to read this file, so that one that is too old is told so.
"""

import json
import platform
import sys

python, complaint = platform.python_version(), ""
if tuple(map(int, python.split(".")[:2])) < (3, 9):
    complaint = "it needs Python 3.9 or later, and " + sys.executable + " is " + python + "; upgrade it"
else:
    try:
        import numpy
    except ModuleNotFoundError:
        complaint = "this Python has no NumPy; install it"
    else:
        if tuple(map(int, numpy.__version__.split(".")[:2])) < (1, 21):
            complaint = "it needs NumPy 1.21 or later, and has " + numpy.__version__ + "; upgrade it"

if complaint:
    print(json.dumps({"protocol": 1, "error": complaint + ", or name another Python in $ADMMSIM_PYTHON"}))
else:
    from admmsim._serve import main

    main(sys.argv[1])
