"""Running Typst. Data goes in as JSON, so a user's text is never markup.

A long document is set in a child process, whose memory the system takes back.
"""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

import typst

LONG_DOCUMENT = 40_000  # characters of data
LONGEST_SECONDS = 600

_one_long_at_a_time = threading.Lock()


@lru_cache(maxsize=2)
def _fonts(extra: str, _changed: float) -> typst.Fonts:
    """`_changed` is there only as part of the cache's key, so that a font added to the folder is found."""
    return typst.Fonts(font_paths=[extra] if extra else [])


def fonts_with(folder: Path) -> typst.Fonts:
    """Typst's own fonts, the system's and those in `folder`."""
    if not folder.is_dir():
        return _fonts("", 0)
    return _fonts(str(folder), folder.stat().st_mtime)


def compile_here(source: Path, data: str, font_folder: Path, archival: bool, timestamp: int) -> bytes:
    """Make the PDF in this process. An archival one is PDF/A-2b."""
    compiler = typst.Compiler(str(source), font_paths=fonts_with(font_folder), sys_inputs={"data": data})
    pdf = compiler.compile(
        format="pdf", pdf_standards=["a-2b"] if archival else [], timestamp=timestamp, pdf_tags=False
    )
    assert isinstance(pdf, bytes)
    return pdf


def typeset(
    source: Path, content: Mapping[str, object], font_folder: Path, timestamp: int, archival: bool = True
) -> bytes:
    """The PDF that a Typst template makes of the content."""
    data = json.dumps(content, ensure_ascii=False)
    if len(data) < LONG_DOCUMENT:
        return compile_here(source, data, font_folder, archival, timestamp)
    # -P keeps this file's folder off the child's import path, where its modules could hide others.
    command = [sys.executable, "-P", __file__, str(source), str(font_folder), str(int(archival)), str(timestamp)]
    with _one_long_at_a_time:
        child = subprocess.run(command, input=data.encode(), capture_output=True, timeout=LONGEST_SECONDS, check=False)
    if child.returncode:
        raise RuntimeError(f"Typst failed: {child.stderr.decode(errors='replace')[-2000:]}")
    return child.stdout


def _run_as_child() -> None:
    """Read the data from standard input, and write the PDF to standard output."""
    if hasattr(os, "nice"):
        os.nice(10)  # the bench comes first
    source, font_folder, archival, timestamp = sys.argv[1:]
    data = sys.stdin.buffer.read().decode()
    pdf = compile_here(Path(source), data, Path(font_folder), archival == "1", int(timestamp))
    sys.stdout.buffer.write(pdf)


if __name__ == "__main__":
    _run_as_child()
