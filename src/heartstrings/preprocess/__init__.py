"""From a record to the string or series that is compared: segments, artefacts and codings."""
