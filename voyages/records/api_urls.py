"""The routes of this subject under /api/v1/."""

from fleet.api.routes import SHIP, route
from voyages.records import api, attachments_api

_RECORD = f"{SHIP}records/<int:record>/"
_ATTACHMENT = f"{_RECORD}attachments/<int:attachment>/"

urlpatterns = [
    route("records", f"{SHIP}records/", api.Records),
    route("records-check", f"{SHIP}records/check/", api.RecordCheck),
    route("record", _RECORD, api.OneRecord),
    route("record-withdraw", f"{_RECORD}withdraw/", api.RecordWithdrawal),
    route("record-restore", f"{_RECORD}restore/", api.RecordRestoration),
    route("record-go-back", f"{_RECORD}go-back/", api.RecordGoingBack),
    route("attachments", f"{_RECORD}attachments/", attachments_api.Attachments),
    route("attachment", _ATTACHMENT, attachments_api.OneAttachment),
    route("attachment-withdraw", f"{_ATTACHMENT}withdraw/", attachments_api.AttachmentWithdrawal),
]
