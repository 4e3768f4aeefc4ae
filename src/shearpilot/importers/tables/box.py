"""The shear box, whose area turns forces into stresses."""

import math
from dataclasses import dataclass

from shearpilot.core.errors import InputError
from shearpilot.importers.options import BOX_SIZES_MM, BoxShape, ReadOptions
from shearpilot.importers.tables.facts import Facts, Topic
from shearpilot.importers.tables.units import Kind
from shearpilot.messages import Message

AGREEMENT = 0.02


@dataclass(frozen=True)
class FileBox:
    shape: BoxShape
    length_mm: float  # along the shear; the diameter of a circular box
    width_mm: float

    @property
    def area_mm2(self) -> float:
        return self.length_mm * self.width_mm * (math.pi / 4 if self.shape == "circular" else 1)

    def factor_for(self, kind: Kind) -> float:
        """From N to kPa, or from a strain to mm."""
        return {Kind.FORCE: 1000 / self.area_mm2, Kind.STRAIN: self.length_mm}.get(kind, 1)

    @property
    def label(self) -> Message:
        area = round(self.area_mm2)
        if self.shape == "rectangular":
            return Message("table_box", length_mm=self.length_mm, width_mm=self.width_mm, area=area)
        return Message("table_box_of_one_size", size_mm=self.length_mm, shape=self.shape, area=area)


@dataclass(frozen=True)
class BoxFinding:
    box: FileBox | None
    account: Message  # where the box came from, or why there is none


def find_box(facts: Facts, options: ReadOptions, mark: str | None = None) -> BoxFinding:
    shape = options.box_shape or (next(iter(facts.shapes)) if len(facts.shapes) == 1 else None)

    def stated(topic: Topic) -> list[float]:
        return [fact.value(mark) * fact.unit.factor for fact in facts.about(topic) if fact.unit]

    if options.box_size_mm:
        round_specimen = stated(Topic.DIAMETER) and len(options.box_size_mm) == 1
        box = _given_box(options, shape or ("circular" if round_specimen else None))
        return BoxFinding(box, Message("table_box_given", box=box.label))
    boxes = [FileBox("circular", size, size) for size in stated(Topic.DIAMETER)]
    lengths, widths, sizes = stated(Topic.LENGTH), stated(Topic.WIDTH), stated(Topic.SIZE)
    boxes += [_rectangle(length, width) for length, width in zip(lengths, widths, strict=False)]
    boxes += [_rectangle(side, side) for side in stated(Topic.SIDE)]
    if len(sizes) > 1 and shape != "circular" and (shape == "rectangular" or sizes[1] > 0.6 * sizes[0]):
        boxes.append(_rectangle(sizes[0], sizes[1]))
    elif not boxes and (single := sizes or widths or lengths) and shape in ("square", "circular"):
        boxes.append(FileBox(shape, single[0], single[0]))
    areas = [area for area in stated(Topic.AREA) if 0 < area < math.inf]
    is_shape_assumed = not boxes and not shape
    boxes += [box_of_area(area, shape) for area in areas]
    if not boxes:
        if sizes or widths or lengths:
            return BoxFinding(None, Message("table_box_shape_unknown"))
        return BoxFinding(None, Message("table_box_not_stated"))
    low, high = BOX_SIZES_MM
    if not all(low <= size <= high for box in boxes for size in (box.length_mm, box.width_mm)):
        return BoxFinding(None, Message("table_box_out_of_range", minimum_mm=low, maximum_mm=high))
    if any(abs(box.area_mm2 / boxes[0].area_mm2 - 1) > AGREEMENT for box in boxes):
        return BoxFinding(None, Message("table_box_sizes_disagree"))
    if options.box_shape and (options.box_shape == "circular") != (boxes[0].shape == "circular"):
        return BoxFinding(None, Message("table_box_other_shape"))
    return BoxFinding(
        boxes[0], Message("table_box_stated", box=boxes[0].label, is_shape_assumed=is_shape_assumed)
    )


def _given_box(options: ReadOptions, shape: BoxShape | None) -> FileBox:
    sizes = options.box_size_mm or ()
    length_mm, width_mm = sizes[0], sizes[-1]
    if options.box_shape == "rectangular" and len(sizes) == 1:
        raise InputError(Message("table_box_needs_two_sides", options=["box_size"]))
    if options.box_shape in ("square", "circular") and length_mm != width_mm:
        raise InputError(Message("table_box_has_one_size", shape=options.box_shape, options=["box_size"]))
    if shape == "circular" and (len(sizes) == 1 or options.box_shape):
        return FileBox(shape, length_mm, width_mm)
    return _rectangle(length_mm, width_mm)


def _rectangle(length_mm: float, width_mm: float) -> FileBox:
    return FileBox("square" if length_mm == width_mm else "rectangular", length_mm, width_mm)


def box_of_area(area_mm2: float, shape: BoxShape | None) -> FileBox:
    """With no shape stated, the one whose size comes out nearer to a whole half millimetre."""
    side_mm, diameter_mm = math.sqrt(area_mm2), math.sqrt(area_mm2 * 4 / math.pi)
    rounder = abs(math.remainder(diameter_mm, 0.5)) < abs(math.remainder(side_mm, 0.5))
    if shape == "circular" or (shape is None and rounder):
        return FileBox("circular", diameter_mm, diameter_mm)
    return _rectangle(side_mm, side_mm)
