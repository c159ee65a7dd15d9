"""Each module makes one of the files in seismorisk_core/resources again."""
