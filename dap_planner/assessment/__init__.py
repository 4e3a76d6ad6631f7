"""A deployment → what it does for the meters. Every tool reports from here."""
