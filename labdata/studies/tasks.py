from labdata.jobs.runner import job_kind
from labdata.studies import analyses

job_kind(analyses.JOB, queue="analyses")(analyses.run_analysis)
