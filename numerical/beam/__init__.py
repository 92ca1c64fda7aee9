"""The finite-element beam that tunnels and piles share."""
