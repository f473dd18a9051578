from labdata.intake.logs import uploads
from labdata.jobs.runner import job_kind

job_kind(uploads.JOB, queue="uploads")(uploads.read_upload)
