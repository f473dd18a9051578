"""A law as input for finite-element programs, in N, mm and MPa."""

import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.curves import Floats
from analysis.notes import InputError
from analysis.tensile_law.fitting import FittedLaw

ASSUMED_MODULUS_MPA = 30_000.0
# Solvers hold the last stress or slope for ever, so the law is closed this far beyond the evidence.
_TAIL = 1.1
_ABAQUS_FLOOR = 0.01
_CLOSED_CRACK_MM = 0.01
_IN_ASCII = str.maketrans("δ−–“”‘’×", "d--\"\"''x")


@dataclass(frozen=True, kw_only=True)
class LawExport:
    """By opening, or with `element_mm` by strain. `remarks` head the file, where it can have comments."""

    w_mm: Sequence[float]
    sigma_mpa: Sequence[float]
    element_mm: float | None = None
    modulus_mpa: float | None = None
    remarks: Sequence[str] = ()

    def __post_init__(self) -> None:
        if not 1000 <= self._modulus <= 200_000:
            raise InputError("bad_modulus", "E must lie between 1000 and 200000 MPa.", field="modulus_mpa")
        if self.element_mm is None:
            return
        w, sigma = self._closed()
        longest = self._modulus / max(float((-np.diff(sigma) / np.diff(w)).max()), 1e-9)
        if not 0.01 <= self.element_mm < longest:
            raise InputError(
                "bad_element",
                "The element size must lie between 0.01 and {longest:.0f} mm. "
                "A larger element would snap back with this law.",
                field="element_mm",
                longest=np.floor(longest),
            )

    @property
    def _modulus(self) -> float:
        return ASSUMED_MODULUS_MPA if self.modulus_mpa is None else self.modulus_mpa

    def _closed(self) -> tuple[Floats, Floats]:
        w, sigma = np.array(self.w_mm, dtype=float), np.array(self.sigma_mpa, dtype=float)
        return (np.r_[w, _TAIL * w[-1]], np.r_[sigma, 0]) if sigma[-1] > 0 else (w, sigma)

    def table(self) -> tuple[list[str], list[list[float | str]]]:
        """Headings and rows. `basis` tells the fitted points from the assumed tail."""
        w, sigma = self._closed()
        columns = {"w_mm": w, "sigma_mpa": sigma}
        if self.element_mm:
            cracking = w / self.element_mm
            columns |= {"cracking_strain": cracking, "total_strain": cracking + sigma / self._modulus}
            columns |= {
                "element_mm": np.full(len(w), self.element_mm),
                "ec_mpa": np.full(len(w), self._modulus),
            }
        rows: list[list[float | str]] = [
            [*(float(f"{value:.8g}") for value in row), "fitted" if place < len(self.w_mm) else "assumed"]
            for place, row in enumerate(zip(*columns.values(), strict=True))
        ]
        return [*columns, "basis"], rows

    def abaqus(self) -> str:
        w, sigma = self._closed()
        kind, along = ("STRAIN", w / self.element_mm) if self.element_mm else ("DISPLACEMENT", w)
        floored = np.maximum(sigma, _ABAQUS_FLOOR * sigma[0])
        added = np.trapezoid(floored, w) / np.trapezoid(sigma, w) - 1
        energy = f" Up to w = {w[-1]:.3g} mm, this ADDS {100 * added:.0f} % to the law's energy."
        head = self._comments(
            "**",
            "This format has never been run in Abaqus. Check it on one element first.",
            "The material also needs its elasticity, concrete damaged plasticity and compression hardening.",
            "Stresses are kept at 1 % of f_t or more." + (energy if added >= 0.01 else ""),
        )
        lines = (f"{stress:.6g}, {at:.6g}" for stress, at in zip(floored, along, strict=True))
        return "\n".join([*head, f"*CONCRETE TENSION STIFFENING, TYPE={kind}", *lines, ""])

    def opensees(self) -> str:
        """For OpenSeesPy. A level segment ends the law, because the material extends its last slope."""
        w, sigma = self._closed()
        length = self.element_mm or _CLOSED_CRACK_MM
        along = (w + sigma * length / self._modulus) / (self.element_mm or 1)
        first = float(along[0])
        strains, stresses = [-first, 0, *along, 2 * along[-1]], [-sigma[0], 0, *sigma, 0]
        source = "assumed" if self.modulus_mpa is None else "as given"
        use = (
            "Stress against total strain, for a truss or a fibre."
            if self.element_mm
            else "Stress against the whole opening, for a zeroLength spring: give its share of the crack's "
            f"area in mm2. Uncracked, it is as stiff as {_CLOSED_CRACK_MM} mm of concrete. "
            "On a plane of symmetry, halve the openings."
        )
        head = self._comments(
            "#",
            use,
            f"E = {self._modulus:g} MPa, {source}. Compression is linear; unloading retraces the curve.",
        )
        name = "STRAIN" if self.element_mm else "OPENING_MM"
        area, factor = ("", "") if self.element_mm else (", area_mm2", "area_mm2 * ")
        body = [
            "import openseespy.opensees as ops",
            "",
            f"{name} = [{', '.join(f'{value:.9e}' for value in strains)}]",
            f"STRESS_MPA = {[float(f'{value:.6g}') for value in stresses]}",
            "",
            "",
            f"def add_material(tag{area}):",
            f"    values = [{factor}stress for stress in STRESS_MPA]",
            f'    ops.uniaxialMaterial("ElasticMultiLinear", tag, 0.0, '
            f'"-strain", *{name}, "-stress", *values)',
        ]
        return "\n".join([*head, *body, ""])

    def _comments(self, mark: str, *more: str) -> list[str]:
        end = self.w_mm[-1]
        texts = [*self.remarks, "Units: N, mm, MPa. These are no design values."]
        texts.append(f"The evidence ends at w = {end:.3g} mm.")
        if self.sigma_mpa[-1] > 0:
            texts.append(f"The fall to zero at w = {_TAIL * end:.3g} mm is ASSUMED.")
        if self.element_mm:
            texts.append(
                f"The strains hold only for a crack in one row of elements of {self.element_mm:g} mm."
            )
        # A specimen's code is the user's text, and must not leave its comment.
        return [f"{mark} {line}" for text in (*texts, *more) for line in textwrap.wrap(_ascii(text), 100)]


def _ascii(text: str) -> str:
    spelt = unicodedata.normalize("NFKD", " ".join(text.translate(_IN_ASCII).split()))
    return "".join(c if " " <= c <= "~" else "?" for c in spelt if not unicodedata.combining(c))


def remarks_on(law: FittedLaw, name: str) -> list[str]:
    """The head of a prism's file."""
    fit = f"RMS error {law.rms_pct:.1f} % of the peak. f_t depends on the hinge length, {law.hinge_mm:g} mm."
    return [f"labdata: tensile law of {name}, by the cracked hinge.", fit, *map(str, law.warnings)]
