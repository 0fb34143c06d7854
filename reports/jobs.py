"""The modules of this app that declare jobs. A worker imports this module to find them."""

import reports.fueleu.balances
import reports.results  # noqa: F401
