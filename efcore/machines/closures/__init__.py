"""Code with de Bruijn indices, environments and heap cells, for the two environment machines."""
