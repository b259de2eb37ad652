"""Merge the consents with their photos, the cards and the home links. None that has been taken back returns."""

import sqlalchemy as sa

from assets.text import _
from game.clinic.exchange._merging.reading import Row, rows_of
from game.clinic.exchange._merging.transfer import Transfer, masked
from game.clinic.storage import schema
from game.clinic.storage.audit import Subject


def merge_photos(transfer: Transfer) -> None:
    """Add the consents and their photos, unless the patient has withdrawn here since giving the backup's consent.

    A withdrawal on the other computer is only reported, since a merge does not clear the files that hold photos.
    """
    people = transfer.people
    consenting = set()
    for page in transfer.pages(schema.photo_consents):
        standing = []
        for row in page:
            if people.erased_here.since(row["given_at"], row["patient_id"], Subject.CONSENT, Subject.RECORD):
                transfer.remark(row["patient_id"], _("Their photos were erased here, so those in the backup stay out."))
            else:
                standing.append(row | {"recorded_by": masked(row["recorded_by"])})
                consenting.add(row["patient_id"])
        transfer.store(schema.photo_consents, standing)
    for page in transfer.pages(schema.photos):
        transfer.store(schema.photos, [row for row in page if row["patient_id"] in consenting])
    for row in rows_of(transfer.here, schema.photo_consents.select()):
        if people.erased_there.since(row["given_at"], row["patient_id"], Subject.CONSENT):
            words = _("They have withdrawn their consent to photos on the other computer. Withdraw it here too.")
            transfer.remark(row["patient_id"], words)


def merge_cards(transfer: Transfer) -> None:
    """Leave each patient the card that was issued last, unless it has since been revoked on either computer."""
    table = schema.cards

    def later(ours: Row, theirs: Row) -> Row:
        if ours["token_hash"] == theirs["token_hash"]:
            return {}
        transfer.remark(ours["patient_id"], _("Each computer has issued a card. Only the later one works here."))
        return theirs if theirs["issued_at"] > ours["issued_at"] else {}

    for row in rows_of(transfer.here, table.select()):
        if transfer.people.erased_there.since(row["issued_at"], row["patient_id"], Subject.CARD):
            transfer.here.execute(table.delete().filter_by(patient_id=row["patient_id"]))
            transfer.outcome.updated[table.name] += 1
            transfer.remark(row["patient_id"], _("Their card was revoked on the other computer, and now is here too."))
    for page in transfer.pages(table):
        transfer.store(table, [row for row in page if _card_may_come(transfer, row)], later)


def merge_home_links(transfer: Transfer) -> None:
    """Add the links, so that the homes' files are received here. A link that either computer has revoked stays so."""
    table = schema.home_links

    def latest(ours: Row, theirs: Row) -> Row:
        if ours["key"] and not theirs["key"]:
            _say_revoked_there(transfer, ours)
        return (theirs if theirs["serial"] > ours["serial"] else {}) | {"key": theirs["key"] and ours["key"]}

    for page in transfer.pages(table):
        for row in page:
            owner = row["patient_id"]
            row["prescription_version"] = transfer.versions.get(owner, {}).get(row["prescription_version"], 0)
            if row["key"] and transfer.people.erased_here.since(row["created_at"], owner, Subject.HOME):
                transfer.remark(owner, _("Their home programme was revoked here, and stays revoked."))
                row["key"] = None
        transfer.store(table, page, latest)
    for row in rows_of(transfer.here, table.select().where(table.c.key.is_not(None))):
        if transfer.people.erased_there.since(row["created_at"], row["patient_id"], Subject.HOME):
            transfer.update(table, row, {"key": None})
            _say_revoked_there(transfer, row)


def _card_may_come(transfer: Transfer, card: Row) -> bool:
    """Say whether one of the backup's cards may sign its patient in here, and remark on it if not."""
    owner = card["patient_id"]
    columns = schema.cards.c
    alike = (columns.number_hash == card["number_hash"]) | (columns.token_hash == card["token_hash"])
    if transfer.people.erased_here.since(card["issued_at"], owner, Subject.CARD):
        transfer.remark(owner, _("Their card was revoked here, and stays revoked."))
    elif transfer.here.scalar(sa.select(columns.patient_id).where(alike, columns.patient_id != owner)):
        transfer.remark(owner, _("Their card has the number of another card here, and is left out. Issue a new one."))
    else:
        return True
    return False


def _say_revoked_there(transfer: Transfer, link: Row) -> None:
    transfer.remark(
        link["patient_id"], _("Their home programme was revoked on the other computer, and now is here too.")
    )
