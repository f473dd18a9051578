from labdata.exchange import services
from labdata.exchange.archive import importing
from labdata.jobs.runner import job_kind

job_kind(services.JOB, queue="analyses")(services.make_export)
job_kind(importing.JOB, queue="analyses", after_failure=importing.drop_archive)(importing.run_import)
