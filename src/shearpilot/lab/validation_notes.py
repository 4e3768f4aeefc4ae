"""What a certificate says of the lab's validations."""

from shearpilot.lab import validations
from shearpilot.lab.database import Connection
from shearpilot.lab.validations import FiledValidation
from shearpilot.messages import Message
from shearpilot.results.earlier_tests import validated_basis
from shearpilot.results.report_data import ReportData
from shearpilot.results.validation.scope import outside_range


def validation_notes(db: Connection, data: ReportData) -> list[Message]:
    """Only predicted peaks rest on a validation, and a lab that has never approved one claims none."""
    approved = validations.ever_approved(db)
    notes, not_validated = [], []
    angle_deg = data.results.envelope.friction_angle_deg if data.results.envelope else None
    for part in data.sources:
        if not (approved and (stages := [stage.stage for stage in part.results.predicted_stages])):
            continue
        if (used := _used_by(db, part, approved)) is None:
            not_validated += stages
            continue
        approval, ending = used.changes[0], used.changes[-1]
        notes.append(
            Message("validation_used", stages=stages, number=used.id, who=approval.who, day=approval.at[:10])
        )
        if used.state == "withdrawn":
            notes.append(Message("validation_since_withdrawn", number=used.id, day=ending.at[:10]))
        if differences := list(outside_range(used.found, part, angle_deg)):
            notes.append(Message("validation_outside", number=used.id, differences=differences))
    if not_validated:
        notes.append(Message("validation_not_used", stages=not_validated))
    return list(dict.fromkeys(notes))


def _used_by(db: Connection, part: ReportData, approved: list[int]) -> FiledValidation | None:
    """A run may come from another lab's records, so its word counts only if it matches these."""
    if part.run is None:
        used = (number for number in approved if part.results.prediction_basis == validated_basis(number))
        return next((validations.validation(db, number) for number in used), None)
    plan = part.run.plan
    if (claimed := plan.prediction.validation) is None or claimed.number not in approved:
        return None
    filed = validations.validation(db, claimed.number)
    priors = {plan.prior_of(stage.stage - part.stage_offset) for stage in part.results.predicted_stages}
    is_same_method = plan.prediction.method == filed.found.method and priors == {filed.found.prior}
    return filed if is_same_method and claimed == filed.as_used else None
