"""The District page: a chain of plans as one. Also what the planners' pages show of the chain and the yardstick."""
