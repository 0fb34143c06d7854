"""NumPy reads its number of threads once, when it is imported."""

import os
import subprocess
import sys

from tests.operations.site import ROOT

LOAD_SETTINGS = "import os, sys, mrv.settings; print(os.environ['OPENBLAS_NUM_THREADS'], 'numpy' in sys.modules)"


def test_the_settings_ask_for_one_thread_before_numpy_is_imported():
    environment = {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    output = subprocess.check_output([sys.executable, "-c", LOAD_SETTINGS], cwd=ROOT, env=environment, text=True)
    assert output.split() == ["1", "False"]
