"""The steps from a record to the string or series that is compared: selection and encoding."""
