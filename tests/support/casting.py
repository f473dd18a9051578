"""Synthetic records of a day of casting and crushing."""

from datetime import date

from django.core.files.base import ContentFile

from labdata.intake.attachments import attach
from labdata.records import models
from labdata.records.services import save_record


def sand(lab, name="Sand"):
    sieves = [models.Sieve(opening_mm=mm, retained_g=g) for mm, g in ((4.75, 0), (0.6, 600), (0.15, 350))]
    return lab.save(models.Aggregate, {"sieves": sieves}, name=name, absorption_pct=4, pan_g=50)


def press(lab, name="Press 1", periods=((date(2026, 1, 1), date(2026, 12, 31)),)):
    rows = [
        models.Calibration(calibrated_on=a, valid_until=b, certificate=f"CAL-{a.year}") for a, b in periods
    ]
    return save_record(lab.admin, models.Machine(name=name), parts={"calibrations": rows})


def attached(lab, test, text="Synthetic printout"):
    return attach(lab.technician, test, ContentFile(text.encode(), "printout.txt"), caption=text)
