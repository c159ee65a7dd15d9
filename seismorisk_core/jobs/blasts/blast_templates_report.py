"""What the job ``blast-templates`` shows."""

from functools import partial
from typing import Any

import pandas as pd

from ..._common import bad_input, count, fixed, tr
from ...blasts import Template
from ...io.archive import station_of
from ...io.columns import point_layer
from ...io.library import library_files
from ...maps import qml
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .blast_templates import BACKGROUND, TEMPLATE_NAME, THRESHOLD, Inputs, Stack, Tables

_PLOTTED = 6


def present(inputs: Inputs, tables: Tables) -> Report:
    stacks, members = tables.stacks, tables.members
    _tell(members, inputs.quarries)
    templates = [stack.template for stack in stacks]
    listed = pd.DataFrame([_described(template) for template in templates])
    used = len(members[members["reason"] == ""].drop_duplicates(["quarry", "time"]))
    return Report(
        tr("Templates of blasts"),
        tr(
            "{templates} made from {blasts} of {quarries}. Give this folder to blast-scan as "
            "--templates.",
            templates=count(len(templates), "template"),
            blasts=count(used, "blast"),
            quarries=count(listed["quarry"].nunique(), "quarry", "quarries"),
        ),
        {"templates": len(templates), "blasts": used, "quarries": listed["quarry"].nunique()},
        {
            "templates": Layer(point_layer(listed), qml.marks_style("quarry", "square"), True),
            "members": Layer(members, as_table=True),
        },
        lambda _: _page(stacks),
        texts=library_files([vars(template) for template in templates]),
    )


def _title(stack: Stack) -> str:
    return tr(TEMPLATE_NAME, **stack.naming)


def _page(stacks: list[Stack]) -> Page:
    from ._plots import stack_plot

    pictures: list[Picture] = []
    for stack in sorted(stacks, key=lambda stack: -stack.template.blasts)[:_PLOTTED]:
        own = stack.template
        traces = own.samples[-1], stack.windows[:, -1]
        draw = partial(stack_plot, _title(stack), own.offset_s, own.rate, *traces)
        caption = tr(
            "{channel}: the stack above, and under it the blasts as aligned.",
            channel=own.channels[-1],
        )
        pictures.append(Picture(draw, caption, "" if pictures else "templates.png"))
    header = [tr("Template"), tr("Blasts"), tr("Channels"), tr("Starts, s"), tr("Lasts, s")]
    rows = [
        [title, str(own.blasts), str(len(own.channels)), fixed(own.offset_s), fixed(own.length_s)]
        for title, own in ((_title(stack), stack.template) for stack in stacks)
    ]
    listing = Listing(tr("Templates"), header, rows)
    return Page([], pictures, [listing])


def _tell(members: pd.DataFrame, quarries: set[str]) -> None:
    used = members[members["reason"] == ""]
    if used.empty:
        raise bad_input(
            "no blast has a usable record in its window; the commonest reason is: {reason}. "
            "Check the origin times, --timezone, --offset and --length.",
            reason=tr(members["reason"].mode()[0]),
        )
    for reason, number in members["reason"][members["reason"] != ""].value_counts().items():
        warn(
            "{records} of a blast at a station left out: {reason}.",
            records=count(number, "record"),
            reason=tr(reason),
        )
    for quarry in sorted(quarries - set(used["quarry"])):
        warn("{quarry} got no template, so its blasts will not be found.", quarry=quarry)
    assume(
        "[ours] A match must reach a correlation of {threshold:g}, and {background:g} standard "
        "deviations of the background. Both stand in templates.toml, which you may edit.",
        threshold=THRESHOLD,
        background=BACKGROUND,
    )


def _described(template: Template) -> dict[str, Any]:
    return {
        "template": template.name,
        "quarry": template.quarry,
        "lon": template.lon,
        "lat": template.lat,
        "station": station_of(template.channels[0]),
        "channels": len(template.channels),
        "blasts": template.blasts,
        "offset": template.offset_s,
        "length": template.length_s,
    }
