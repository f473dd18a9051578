"""From a prism's readings to its law, against the second that a prism may take.

Run `python -m benchmarks.tensile_law`. The curve is synthetic, with 50,000 noisy readings.
"""

import statistics
import time

import numpy as np

from analysis.standards.registry import get_test_kind
from analysis.tensile_law.evidence import evidence_of
from analysis.tensile_law.fitting import fit_law
from analysis.tensile_law.sampling import samples_of
from benchmarks.measuring import at_most

ALLOWED_S = 1
ROWS = 50_000
# CMOD in mm, and the loads in kN of a softening and a hardening prism.
_CMOD = (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.5, 2.5, 3.5, 4.1)
_LOADS = {
    "softening": (0, 9.0, 13.1, 15.6, 12.2, 9.8, 9.0, 7.8, 6.8, 5.8, 5.2),
    "hardening": (0, 9.4, 14.2, 16.7, 13.3, 12.0, 13.9, 17.4, 17.4, 16.2, 15.2),
}


def main() -> None:
    cmod = np.r_[np.linspace(0, 0.1, ROWS // 10, endpoint=False), np.linspace(0.1, 4.1, ROWS - ROWS // 10)]
    for name, corners in _LOADS.items():
        load = np.interp(cmod, _CMOD, corners) + np.random.default_rng(0).normal(0, 0.03, ROWS)
        taken = []
        for _ in range(3):
            start = time.process_time()
            found = get_test_kind("en14651").evaluate(
                {"load_kn": load, "cmod_mm": cmod}, {}, {"gauge_offset_mm": 0}
            )
            law = fit_law(samples_of(evidence_of(found, {})))
            taken.append(time.process_time() - start)
        print(f"{name:10} {statistics.median(taken):6.2f} s  RMS {law.rms_pct:.1f} % of the peak load")
        if law.rms_pct > 2:
            raise SystemExit(f"The law does not fit the {name} curve.")
        at_most(1, statistics.median(taken) / ALLOWED_S, f"Tensile law, {name}, of the {ALLOWED_S} s allowed")


if __name__ == "__main__":
    main()
