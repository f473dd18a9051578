from labdata.jobs.models import Job
from labdata.records import models
from labdata.records.services import save_record
from labdata.studies.models import Analysis, Pin
from tests.permissions.world import SECRET
from tests.support.lab import prism_log


def populate(lab, records):
    lab.campaign.title = SECRET
    save_record(lab.manager, lab.campaign)
    mix = lab.mix(SECRET)
    bar = save_record(lab.manager, models.Bar(name="Bar", diameter_mm=12))
    beam = lab.specimen("beam", f"{SECRET}-beam", mix=mix, b_mm=200, h_mm=300, stirrup_bar=bar)
    prism = lab.specimen("prism", f"{SECRET}-prism", mix=mix)
    upload = lab.upload(prism_log(title=SECRET), f"{SECRET}.csv")
    series = upload.series.get()
    cracks = [models.Crack(position_mm=x, widths_mm=[0.1]) for x in (100, 200)]
    crack_map = lab.save(models.CrackMap, {"cracks": cracks}, specimen=beam, notes=SECRET)
    design = lab.save(models.Design, name=SECRET, factors=[{"name": "cover", "levels": [20, 30]}])
    models.Run.objects.create(campaign=lab.campaign, design=design, number=1, levels={"cover": 20})
    job = Job.objects.create(kind="analysis", user=lab.manager)
    parameters = {"response": "w_m_mm", "terms": ["h_mm"]}
    analysis = Analysis.objects.create(
        campaign=lab.campaign, kind="regression", title=SECRET, parameters=parameters, job=job
    )
    analysis.sources.set([lab.campaign])
    records |= {
        "campaign": lab.campaign,
        "membership": lab.campaign.membership_set.get(user=lab.technician),
        "user": lab.technician,
        "fibre": mix.dosages.get().fibre,
        "bar": bar,
        "mix": mix,
        "batch": lab.save(models.Batch, mix=mix, code=SECRET),
        "specimen": beam,
        "upload": upload,
        "series": series,
        "test": lab.save(
            models.Test, specimen=prism, kind="en14651", series=series, mapping=series.proposed_mapping
        ),
        "savedmapping": models.SavedMapping.objects.get(campaign=lab.campaign),
        "crackmap": crack_map,
        "design": design,
        "owncolumn": lab.save(models.OwnColumn, key="shift", heading=SECRET, proposed_key="da_mm"),
        "analysis": analysis,
        "pin": Pin.objects.create(campaign=lab.campaign, analysis=analysis, created_by=lab.manager),
    }
