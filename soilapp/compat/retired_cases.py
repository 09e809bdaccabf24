"""Release 1.0.0 had all its worked cases in one folder. They are copied into one here, until Python exits."""

import atexit
import shutil
import tempfile
from pathlib import Path

from soilapp import methods

CASES = Path(tempfile.mkdtemp(prefix="soilapp-cases-"))
atexit.register(shutil.rmtree, CASES, ignore_errors=True)
for _file in Path(methods.__file__).parent.glob("*/cases/*"):
    shutil.copy(_file, CASES)
