"""The exact LZ76 parse: index each string once, then parse every concatenation."""
