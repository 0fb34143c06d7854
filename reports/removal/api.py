"""One ship in the API. It is served from here because removing a ship must ask every app."""

from typing import Any

from fleet.api.endpoints import ShipEndpoint, reads, writes
from fleet.api.types import ReasonSerializer
from fleet.ships.api import ShipDetailSerializer, ship_details
from reports.removal.services import remove_ship


class OneShip(ShipEndpoint):
    topic = "Ships"

    @reads(ShipDetailSerializer)
    def get(self) -> dict[str, Any]:
        """Read a ship, and what you may do with it."""
        return ship_details(self.access)

    def admit_write(self) -> None:
        self.access.require_management()

    @writes(ReasonSerializer, None)
    def delete(self, reason: str) -> None:
        """Remove a ship that was added by mistake.

        This is refused once anything was filed, assessed or decided for it, or it has changed hands.
        """
        remove_ship(self.access, reason=reason)
