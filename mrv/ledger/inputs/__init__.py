"""What every step of building a ledger starts from: the log's fuel figures, the deliveries and the readings."""
