"""Readers of recordings, sequences, sample sheets and matrices; result tables; downloads."""
