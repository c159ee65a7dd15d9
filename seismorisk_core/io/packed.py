"""A file's bytes, within the limits, whether it is packed or not."""

import gzip
import zipfile
from pathlib import Path

from .._common import bad_input, tr
from .._common.limits import MOST_BYTES, MOST_PACKING, SMALL_BYTES, within

_GZIP = b"\x1f\x8b"
_CHUNK = 1 << 22


def first_bytes(path: Path, count: int = 4096) -> bytes:
    with path.open("rb") as file:
        start = file.read(count)
        if not start.startswith(_GZIP):
            return start
        file.seek(0)
        return gzip.GzipFile(fileobj=file).read(count)


def read_bytes(path: Path) -> bytes:
    size = path.stat().st_size
    within(size, MOST_BYTES, tr("{name}: it has {{}} bytes", name=path.name), tr("Split it."))
    with path.open("rb") as file:
        if file.peek(2)[:2] != _GZIP:
            return file.read()
        # Measured first and kept only then, so that a bomb takes no memory.
        stream, unpacked, kept = gzip.GzipFile(fileobj=file), 0, []
        while chunk := stream.read(_CHUNK):
            unpacked += len(chunk)
            _check_unpacked(path, size, unpacked)
            if unpacked <= SMALL_BYTES:
                kept.append(chunk)
        if unpacked <= SMALL_BYTES:
            return b"".join(kept)
        stream.seek(0)
        return stream.read()


def check_zip(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        _check_unpacked(
            path, path.stat().st_size, sum(part.file_size for part in archive.infolist())
        )


def _check_unpacked(path: Path, packed: int, unpacked: int) -> None:
    limit = min(MOST_BYTES, max(SMALL_BYTES, MOST_PACKING * packed))
    if unpacked > limit:
        raise bad_input(
            "{name}: it unpacks to over {limit:,.0f} MB, the limit for an archive of its "
            "size. If it is a real table, unpack it yourself, or split it.",
            name=path.name,
            limit=limit / 1e6,
        )
