from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.notes import Note
from labdata.records.cracks.measurements import measurements_of
from labdata.records.cracks.planes import paths_mm
from labdata.records.errors import as_validation_error
from labdata.records.models.base import (
    CampaignRecord,
    Part,
    is_number,
    not_negative,
    optional_number,
    positive,
)
from labdata.records.models.logs import RawFile
from labdata.records.models.specimens import Specimen


class CrackMap(CampaignRecord):
    """One survey of one face of a beam at one load step."""

    PARTS = ("cracks",)

    class Face(models.TextChoices):
        FRONT = "front", _("front")
        BACK = "back", _("back")
        TOP = "top", _("top")
        BOTTOM = "bottom", _("bottom")

    specimen = models.ForeignKey(Specimen, models.PROTECT, related_name="crack_maps", verbose_name=_("beam"))
    face = models.CharField(_("face"), max_length=10, choices=Face, default=Face.FRONT)
    step = models.PositiveBigIntegerField(_("load step"), default=1)
    load_kn = optional_number(_("total load (kN)"), zero=True)
    moment_knm = optional_number(
        _("moment (kNm)"), zero=True, help_text=_("If blank, it follows from the load and the beam's set-up.")
    )
    bar_strain = optional_number(_("measured mean bar strain"), help_text=_("As a ratio: 1.25 ‰ is 0.00125."))
    observed_length_mm = optional_number(_("observed length (mm)"))
    positions_relative = models.BooleanField(
        _("only spacings are known"), default=False, help_text=_("Positions then count from the first crack.")
    )
    notes = models.TextField(_("notes"), blank=True)
    # Lists of `cracks.measurements.TracedFace` and `MeasuredWidth`, written by `intake.photos`.
    traced_faces = models.JSONField(_("traced cracks"), default=list, blank=True, editable=False)
    measured_widths = models.JSONField(_("widths from photos"), default=list, blank=True, editable=False)

    # The paths and sources that the last save of this object let go of.
    let_go: Sequence[Note] = ()

    class Meta:
        verbose_name = _("crack map")
        verbose_name_plural = _("crack maps")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["specimen", "face", "step"], name="one_map_per_step")]
        indexes = [models.Index(fields=["campaign", "specimen"], name="crack_maps_by_beam")]

    def __str__(self) -> str:
        return gettext("{beam}, {face}, step {step}").format(
            beam=self.specimen, face=self.get_face_display(), step=self.step
        )

    def clean(self) -> None:
        if self.specimen_id and self.specimen.kind != Specimen.Kind.BEAM:
            raise ValidationError({"specimen": gettext("Only a beam has crack maps.")})
        if self.bar_strain and self.bar_strain > 0.1:
            raise ValidationError({"bar_strain": gettext("As a ratio: 1.25 ‰ is 0.00125.")})
        with as_validation_error("__all__"):
            paths_mm(self.traced_faces)

    def check_parts(self, parts: dict[str, Sequence[Any]]) -> None:
        positions = [crack.position_mm for crack in parts["cracks"]]
        if len(set(positions)) < len(positions):
            raise ValidationError({"cracks": gettext("Two cracks have the same position.")})
        # Here, since every way of changing the cracks comes through: a retyped width must not keep a source.
        kept = measurements_of(self, parts["cracks"])
        self.traced_faces, self.measured_widths, self.let_go = kept.faces, kept.widths, kept.let_go


class Crack(Part):
    ADDED = ("finer_than_mm",)

    crack_map = models.ForeignKey(CrackMap, models.CASCADE, related_name="cracks")
    position_mm = models.FloatField(_("position (mm)"), validators=[not_negative])
    depth_mm = optional_number(_("depth (mm)"))
    widths_mm = models.JSONField(_("width readings (mm)"), default=list, blank=True)
    # Where a reading was below the gauge's finest line. It is a bound, so it enters no mean.
    finer_than_mm = optional_number(_("finer than (mm)"))

    class Meta:
        verbose_name = _("crack")
        verbose_name_plural = _("cracks")
        ordering = ["position_mm"]

    def __str__(self) -> str:
        return f"{self.position_mm:g} mm"

    def clean(self) -> None:
        if not isinstance(self.widths_mm, list) or not all(is_number(w) and w >= 0 for w in self.widths_mm):
            raise ValidationError(
                {"widths_mm": gettext("Width readings are a list of numbers, none negative.")}
            )


class Photo(CampaignRecord):
    crack_map = models.ForeignKey(
        CrackMap, models.PROTECT, related_name="photos", verbose_name=_("crack map")
    )
    raw_file = models.ForeignKey(RawFile, models.PROTECT, related_name="photos")
    file_name = models.CharField(_("file"), max_length=255)
    media_type = models.CharField(max_length=30)
    caption = models.CharField(_("caption"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("photo")
        verbose_name_plural = _("photos")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.caption or self.file_name

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        crack_map = CrackMap.objects.get(pk=self.crack_map_id)
        traced = [face for face in crack_map.traced_faces if face["cracks"]]
        if any(used["photo"] == self.raw_file_id for used in (*traced, *crack_map.measured_widths)):
            raise ValidationError(
                gettext("Cracks were measured on this photo. Remove its paths and readings first.")
            )
        return super().delete(*args, **options)


class Microscope(CampaignRecord):
    """The calibration of a microscope. It holds for one zoom and one size of picture."""

    name = models.CharField(_("name"), max_length=100, help_text=_("With its zoom, such as “USB 50×”."))
    mm_per_px = models.FloatField(_("scale (mm per pixel)"), validators=[positive])
    width_px = models.PositiveIntegerField(_("picture width (pixels)"), validators=[MinValueValidator(1)])
    height_px = models.PositiveIntegerField(_("picture height (pixels)"), validators=[MinValueValidator(1)])
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        verbose_name = _("microscope")
        verbose_name_plural = _("microscopes")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["campaign", "name"], name="one_microscope_per_name")]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if is_number(self.mm_per_px) and self.mm_per_px > 0 and not 1e-5 <= self.mm_per_px <= 0.5:
            problem = gettext("No microscope has this scale. Give it in mm: 4 µm a pixel is 0.004.")
            raise ValidationError({"mm_per_px": problem})
