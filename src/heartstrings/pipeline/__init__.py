"""The steps of the workflow, as functions that read and write the results folder."""
