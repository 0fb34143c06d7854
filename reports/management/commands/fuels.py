"""`mrv fuels`: a voyage or a year on other fuels."""

from typing import Any

from mrv.law import current_law
from mrv.studies.fuels import fuels
from mrv.studies.subject import Subject
from mrv.studies.unbuilt import SIZES_M3, unbuilt
from reports.management.study import StudyCommand


class Command(StudyCommand):
    study, folder_count = fuels, "?"

    def subject(self, **options: Any) -> Subject:
        if options["folder"]:
            return super().subject(**options)
        if not options["cargo_m3"]:
            self.stop("Give a ship's FOLDER, or the size of one not yet built as --cargo-m3.")
        return unbuilt(SIZES_M3[0], current_law())  # The study replaces it with a ship of the size asked for.
