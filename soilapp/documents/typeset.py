"""Running Typst. Data goes in as JSON, so a user's text is never markup.

A long document is set in a child process, whose memory the system takes back.
"""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import typst

LONG_DOCUMENT = 25_000  # characters of data
LONGEST_SECONDS = 600

# Setting this loads the fonts and Typst's own library, which every document needs.
_WARM_UP = b"#table[a *b*]"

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


class Child:
    """A process that sets one document and ends. It starts up while its parent is still gathering the content."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self._process = process

    def compile(self, source: Path, data: str, archival: bool, timestamp: int) -> bytes:
        order = json.dumps([str(source), archival, timestamp])
        pdf, errors = self._process.communicate(f"{order}\n{data}".encode(), timeout=LONGEST_SECONDS)
        if self._process.returncode:
            raise RuntimeError(f"Typst failed: {errors.decode(errors='replace')[-2000:]}")
        return pdf


@contextmanager
def child_process(font_folder: Path) -> Iterator[Child]:
    """Start a child, once any other has ended. It is stopped on the way out, whether it was used or not."""
    # -P keeps this file's folder off the child's import path, where its modules could hide others.
    command = [sys.executable, "-P", __file__, str(font_folder)]
    pipe = subprocess.PIPE
    with _one_long_at_a_time, subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process:
        try:
            yield Child(process)
        finally:
            process.kill()


def typeset(
    source: Path,
    content: Mapping[str, object],
    font_folder: Path,
    timestamp: int,
    archival: bool = True,
    child: Child | None = None,
) -> bytes:
    """The PDF that a Typst template makes of the content. `child` is one that has been started for it."""
    data = json.dumps(content, ensure_ascii=False)
    if child:
        return child.compile(source, data, archival, timestamp)
    if len(data) < LONG_DOCUMENT:
        return compile_here(source, data, font_folder, archival, timestamp)
    with child_process(font_folder) as new_child:
        return new_child.compile(source, data, archival, timestamp)


def _run_as_child() -> None:
    """Read an order and its data from standard input, and write the PDF to standard output."""
    if hasattr(os, "nice"):
        os.nice(10)  # the bench comes first
    font_folder = Path(sys.argv[1])
    typst.Compiler(_WARM_UP, font_paths=fonts_with(font_folder)).compile(format="pdf", pdf_tags=False)
    order, _newline, data = sys.stdin.buffer.read().decode().partition("\n")
    if not order:  # the parent has ended
        return
    source, archival, timestamp = json.loads(order)
    sys.stdout.buffer.write(compile_here(Path(source), data, font_folder, archival, timestamp))
    sys.stdout.buffer.flush()
    os._exit(0)  # the parent is waiting, and there is nothing that needs tidying


if __name__ == "__main__":
    _run_as_child()
