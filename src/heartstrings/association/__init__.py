"""Tests of whether distances or measures go with groups or with a number, and a map of them."""
