"""The jobs, a folder for each family. Private; see ``seismorisk_core.api``."""
