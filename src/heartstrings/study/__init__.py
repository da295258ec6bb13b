"""From a config, sample sheets and files to cohorts; and the stored results of a study."""
