"""User studies: the protocol, the ledger of answers, and what a researcher gets out. No Dash."""
