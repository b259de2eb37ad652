"""Show what a merge would do, ask a person who is there, and carry it out."""

from collections.abc import Callable, Collection, Iterator
from pathlib import Path

import typer

from assets.text import N_, _
from game.cli.administration._backups.passphrases import at_terminal
from game.cli.administration.listings import open_records
from game.cli.output import note, print_json
from game.clinic.exchange._merging.merge import merging
from game.clinic.exchange._merging.outcome import Outcome

DECLINED = 1
PATIENTS = {
    "new": N_("New patients ({count}): {codes}"),
    "joined": N_("Joined to the patient here who has their code ({count}): {codes}"),
    "known": N_("Already here ({count}): {codes}"),
    "erased_here": N_("Erased here, and left out ({count}): {codes}"),
    "erased_there": N_("Erased on the other computer, and still here ({count}): {codes}"),
}
TITLES = {
    "patients": N_("Patients"),
    "attempts": N_("Attempts"),
    "assessments": N_("Assessments"),
    "questionnaires": N_("Questionnaires"),
    "prescriptions": N_("Prescriptions"),
    "decisions": N_("Answers to suggestions"),
    "ranges": N_("Ranges"),
    "guided_steps": N_("Guided steps"),
    "concerns": N_("Concerns"),
    "patient_settings": N_("Patients' settings"),
    "heads": N_("Heads"),
    "recordings": N_("Recordings"),
    "photo_consents": N_("Consents to photos"),
    "photos": N_("Photos"),
    "cards": N_("Cards"),
    "home_links": N_("Home programmes"),
    "home_deliveries": N_("Files from home"),
    "home_messages": N_("Messages from home"),
    "routines": N_("Coach exercises"),
    "templates": N_("Templates"),
    "copies": N_("Listed backups and exports"),
    "audit": N_("Audit trail"),
}


def run_merge(
    path: Path, passphrase: str | None, same: Collection[str], preview: bool, yes: bool, as_json: bool
) -> None:
    """Merge a backup, unless only a `preview` is wanted or there is nothing to add. Raises InputError."""
    asking = at_terminal() and not (yes or preview)
    show: Callable[[str], None] = note if as_json else print
    with merging(open_records(), path, passphrase, same) as merge:
        previewed = outcome = merge.preview()
        if asking or not as_json:
            show("\n".join(_lines(previewed)))
        if previewed.changes and not preview:
            if asking and not typer.confirm(_("Merge these records?"), err=True):
                note(_("Nothing was changed."))
                raise typer.Exit(DECLINED)
            outcome = merge.carry_out()
    if as_json:
        print_json(_as_json(path, outcome))
    elif [*_lines(outcome)] != [*_lines(previewed)]:
        print(_("The records changed after the preview. This is what was done:"), *_lines(outcome), sep="\n")
    if outcome.earlier:
        note(_("Merged. What was there before is kept in {path}.").format(path=outcome.earlier))
    else:
        note(_("This is a preview. Nothing was changed.") if outcome.changes else _("There is nothing to add."))


def _lines(outcome: Outcome) -> Iterator[str]:
    """Yield the preview: the patients, how much of each kind comes, and each remark."""
    for group, words in PATIENTS.items():
        if codes := getattr(outcome, group):
            yield _(words).format(count=len(codes), codes=", ".join(codes))
    rows = [(_(title), outcome.added[name], outcome.updated[name]) for name, title in TITLES.items()]
    if counted := [row for row in rows if any(row[1:])]:
        width = max(len(title) for title, *_counts in counted)
        yield ""
        for title, added, updated in [("", _("Added"), _("Updated")), *counted]:
            yield f"{title:{width}}  {added or '':>10}  {updated or '':>10}".rstrip()
    if outcome.remarks:
        yield ""
    for remark in outcome.remarks:
        yield " · ".join(filter(None, (remark.patient, remark.text)))


def _as_json(path: Path, outcome: Outcome) -> dict[str, object]:
    return {
        "file": str(path),
        "merged": outcome.earlier is not None,
        "earlier": outcome.earlier and str(outcome.earlier),
        "patients": {group: getattr(outcome, group) for group in PATIENTS},
        "added": {name: outcome.added[name] for name in TITLES},
        "updated": {name: outcome.updated[name] for name in TITLES},
        "remarks": [vars(remark) for remark in outcome.remarks],
    }
