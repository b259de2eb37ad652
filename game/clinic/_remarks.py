"""Word the remarks that go beside the grades: an eye that stays open or is covered, or a smile that was faint."""

from assets.text import N_, _
from biomech.assessment.findings import Assessment
from biomech.measures.movement import Exercise
from biomech.sides import Side

FAINT_SMILE_MM = 7.0  # a smile is faint if even its stronger side moves less than this
UNCLOSED = {
    Side.LEFT: N_("The left eye stays {mm:.1f} mm open on gentle closure. Check that it is protected."),
    Side.RIGHT: N_("The right eye stays {mm:.1f} mm open on gentle closure. Check that it is protected."),
}
COVERED = {
    Side.LEFT: N_("The left eye is covered, so it is not measured."),
    Side.RIGHT: N_("The right eye is covered, so it is not measured."),
}


def remarks_on(measured: Assessment, uneven_smile: bool) -> list[str]:
    """List the remarks on an assessment, the most urgent first.

    `uneven_smile` says that one side is affected, and that the suggested grade of the smile is below 5.
    """
    remarks = [unclosed_eye_remark(measured, side) for side in measured.unclosed_eyes]
    smile = measured.findings.get(Exercise.SMILE)
    if uneven_smile and smile and max(mm or 0.0 for mm in smile.excursion_mm.both) < FAINT_SMILE_MM:
        remarks.append(_("A faint smile is often uneven in health too. Ask for a fuller one."))
    return remarks + [covered_eye_remark(side) for side in measured.covered_eyes]


def unclosed_eye_remark(measured: Assessment, side: Side) -> str:
    return _(UNCLOSED[side]).format(mm=measured.lagophthalmos_mm[side])


def covered_eye_remark(side: Side) -> str:
    return _(COVERED[side])
