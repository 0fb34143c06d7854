"""Who may run studies: the ship's own people, and no verifier."""

from mrv.studies.catalogue import STUDIES
from tests.support.roles import ENTER

_API = (f"api:study-{study.key}{suffix}" for study in STUDIES for suffix in ("", "-xlsx"))
ROUTES = dict.fromkeys(("studies", "study", "study-download", "api:studies", *_API), (ENTER,))
ONLY_POSTED = ()
PARAMETERS = {"key": "engine"}
