"""Stops or fails half-way through a file, while `stops/<top folder>` exists in the data folder."""

import errno
import os
import time

from django.conf import settings
from django.core.files.base import ContentFile

from labdata.storage.disk import DurableStorage


class StoppableStorage(DurableStorage):
    def _save(self, name, content):
        stop = settings.LABDATA_HOME / "stops" / name.partition("/")[0]
        return super()._save(name, _Halves(b"".join(content.chunks()), stop) if stop.exists() else content)


class _Halves(ContentFile):
    def __init__(self, data, stop):
        super().__init__(data)
        self.stop = stop

    def chunks(self, chunk_size=None):
        yield self.read(self.size // 2)
        if (self.stop / "full").exists():
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        (self.stop / str(os.getpid())).touch()
        while self.stop.exists():
            time.sleep(0.02)
        yield self.read()
