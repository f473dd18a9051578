"""Whether a test's machine was calibrated on the day."""

from collections.abc import Iterator, Sequence

from analysis.notes import Note, note
from labdata.records.models import Calibration, Machine, Test
from labdata.records.models.machines import machine_key


class Machines:
    """The laboratory's list, read once, and only if one of the tests names a machine."""

    def __init__(self, tests: Sequence[Test]) -> None:
        listed = Machine.objects.prefetch_related("calibrations") if any(t.machine for t in tests) else ()
        self._by_name = {machine_key(machine.name): machine for machine in listed}

    def calibration(self, test: Test) -> Calibration | None:
        machine = self._by_name.get(machine_key(test.machine))
        return machine.calibration_on(test.tested_on) if machine and test.tested_on else None

    def doubts(self, test: Test) -> Iterator[Note]:
        if not test.tested_on or machine_key(test.machine) not in self._by_name:
            return
        calibration = self.calibration(test)
        if calibration is None:
            yield note(
                "not_calibrated",
                "No calibration of {machine} is recorded up to the day of the test.",
                machine=test.machine,
            )
        elif calibration.valid_until < test.tested_on:
            yield note(
                "calibration_expired",
                "The calibration of {machine} expired on {date}, before the test.",
                machine=test.machine,
                date=calibration.valid_until.isoformat(),
            )
