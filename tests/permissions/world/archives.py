from django.core.files.base import ContentFile

from labdata.exchange.models import ArchiveImport
from labdata.jobs.models import Job
from labdata.storage.files import store_derived
from tests.permissions.world import SECRET


def populate(lab, records):
    records["archiveimport"] = ArchiveImport.objects.create(
        job=Job.objects.create(kind="archive_import", user=lab.manager, status="done"),
        campaign=lab.campaign,
        file=store_derived("archives", ".eln", ContentFile(SECRET.encode())),
        file_name=f"{SECRET}.eln",
    )
