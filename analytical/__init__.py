"""The published methods: closed forms, series and the papers' finite-difference schemes."""
