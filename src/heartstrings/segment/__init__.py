"""Which beats of a recording are used."""
