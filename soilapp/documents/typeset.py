"""Running Typst. Data goes in as JSON, so a user's text is never markup.

A long document is set in a child process, whose memory the system takes back.
"""

import json
import os
import subprocess
import sys
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any

import typst

LONG_DOCUMENT = 40_000  # characters of data
LONGEST_SECONDS = 600

_one_long_at_a_time = threading.Lock()


@lru_cache(maxsize=2)
def _fonts(extra: str, _changed: float) -> typst.Fonts:
    return typst.Fonts(font_paths=[extra] if extra else [])


def fonts_with(folder: Path) -> typst.Fonts:
    """Typst's own fonts, the system's and those in `folder`."""
    return _fonts(str(folder), folder.stat().st_mtime) if folder.is_dir() else _fonts("", 0)


def compile_here(source: Path, data: str, font_folder: Path, archival: bool, timestamp: int) -> bytes:
    compiler = typst.Compiler(str(source), font_paths=fonts_with(font_folder), sys_inputs={"data": data})
    pdf = compiler.compile(
        format="pdf", pdf_standards=["a-2b"] if archival else [], timestamp=timestamp, pdf_tags=False
    )
    assert isinstance(pdf, bytes)
    return pdf


def typeset(source: Path, content: dict[str, Any], font_folder: Path, timestamp: int, archival: bool = True) -> bytes:
    data = json.dumps(content, ensure_ascii=False)
    if len(data) < LONG_DOCUMENT:
        return compile_here(source, data, font_folder, archival, timestamp)
    command = [sys.executable, "-P", __file__, str(source), str(font_folder), str(int(archival)), str(timestamp)]
    with _one_long_at_a_time:
        child = subprocess.run(command, input=data.encode(), capture_output=True, timeout=LONGEST_SECONDS, check=False)
    if child.returncode:
        raise RuntimeError(f"Typst failed: {child.stderr.decode(errors='replace')[-2000:]}")
    return child.stdout


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # the bench comes first
    _source, _folder, _archival, _timestamp = sys.argv[1:]
    sys.stdout.buffer.write(
        compile_here(Path(_source), sys.stdin.buffer.read().decode(), Path(_folder), _archival == "1", int(_timestamp))
    )
