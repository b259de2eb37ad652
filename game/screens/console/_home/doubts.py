"""Find what a therapist should know before a programme goes where nobody can adjust it."""

from assets.text import _, ngettext
from game.clinic.care._prescribing.obstacles import Prospect
from game.clinic.care.dossier import Dossier
from game.clinic.care.programme import adapted
from game.levels.rules.repertoire import Routines


def doubt_about(dossier: Dossier, routines: Routines) -> str:
    """Say why the programme is empty, or name its worst obstacle. The text is empty if all is well."""
    prescription = dossier.prescription
    if prescription.empty:
        return _("Nothing is prescribed, so the patient would have nothing to do at home.")
    if not dossier.patient.may_exercise:
        idle = _("A flaccid face does only the guided steps, and none is prescribed. There would be nothing to do.")
        return "" if prescription.steps else idle
    prospect = Prospect.after(dossier.results, routines, dossier.patient.affected_side)
    judged = [
        (_(item.kind.title), prospect.of_game(item.kind, adapted(item, dossier.results))) for item in prescription.items
    ]
    judged.append((_("Limits and rests"), prospect.of_dose(prescription)))
    found = [(title, obstacle) for title, obstacle in judged if obstacle]
    if not found:
        return ""
    title, worst = max(found, key=lambda titled: titled[1].grave)
    sentences = [_("{title}: {text}").format(title=title, text=worst.words)]
    if count := len(found) - 1:
        more = ngettext("The programme has {count} more obstacle.", "The programme has {count} more obstacles.", count)
        sentences.append(more.format(count=count))
    return " ".join(sentences)
