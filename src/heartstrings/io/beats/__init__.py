"""The conversion of rows of numbers to RR intervals in whole ticks."""
