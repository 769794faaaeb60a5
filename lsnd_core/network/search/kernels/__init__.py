"""The compiled search over networks. docs/networks.md explains the method."""
