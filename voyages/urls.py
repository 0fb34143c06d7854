from django.urls import include, path

from voyages.views import board, editing, files, mappings, records

_ship = [
    path("board/", board.board, name="board"),
    path("board/<slug:kind>/", board.enter, name="enter"),
    path("board/<slug:kind>/figures/", board.live, name="live-figures"),
    path("records/", records.record_list, name="records"),
    path("records/new/<slug:table>/", editing.add_record, name="add-record"),
    path("records/<int:pk>/", records.record, name="record"),
    path("records/<int:pk>/correct/", editing.correct, name="correct"),
    path("records/<int:pk>/withdraw/", editing.set_withdrawn, {"withdrawn": True}, name="withdraw"),
    path("records/<int:pk>/restore/", editing.set_withdrawn, {"withdrawn": False}, name="restore"),
    path("attachments/<int:pk>/", records.attachment, name="attachment"),
    path("attachments/<int:pk>/withdraw/", records.withdraw_attachment, name="withdraw-attachment"),
    path("files/", files.ship_files, name="ship-files"),
    path("export.zip", files.export, name="export"),
    path("ovd.zip", files.ovd, name="ovd"),
    path("workbook.xlsx", files.workbook, name="workbook"),
]
urlpatterns = [
    path("ships/<int:imo>/", include(_ship)),
    path("uploads/", files.new_upload, name="new-upload"),
    path("uploads/<uuid:pk>/", files.upload, name="upload"),
    path("uploads/<uuid:pk>/formats/", files.upload_formats, name="upload-formats"),
    path("uploads/<uuid:pk>/mapping/", mappings.map_sheet, name="upload-mapping"),
    path("mappings/", mappings.mappings, name="mappings"),
    path("mappings/files.toml", mappings.mappings_file, name="mappings-file"),
    path("ports/<slug:key>.json", board.ports, name="ports"),
    path("worker.js", board.service_worker, name="service-worker"),
]
