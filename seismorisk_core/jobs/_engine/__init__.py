"""What runs any job: options, progress, workers and the result folder."""

from .notes import alert, assume, assume_as_is, local_zone, stage, warn, warn_as_is, warnings_so_far
from .report import Layer, Listing, Page, Picture, Raster, Report, Sheet
from .run import Run
from .workers import in_pieces, in_small_steps
