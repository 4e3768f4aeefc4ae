"""Reads the curves of one sheet, whole or as it grows."""

from functools import partial

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MIN_POINTS, ReadOptions
from shearpilot.importers.stages.readings import ColumnReader, OnProblem, Origin
from shearpilot.importers.stages.screening import SpikeScreen
from shearpilot.importers.stages.splitter import Track
from shearpilot.importers.stages.unsheared import (
    ambiguity,
    other_apparatus,
    settle_bare_load,
    why_unsheared,
)
from shearpilot.importers.tables.box import BoxFinding, find_box
from shearpilot.importers.tables.columns import Layout, bare_loads, curve_layouts, listed
from shearpilot.importers.tables.facts import Fact, Facts, Topic, read_facts
from shearpilot.importers.tables.row_kinds import headings_of
from shearpilot.importers.tables.rows import Source
from shearpilot.importers.tables.scanner import Block, Scanner, warn_of_unread_columns
from shearpilot.importers.tables.units import Kind
from shearpilot.importers.tables.values import Values
from shearpilot.messages import Message
from shearpilot.soil.envelope import SAME_STRESS_WITHIN


def _refuse(problem: InputError) -> None:
    raise problem


class SheetReader:
    def __init__(
        self, source: Source, options: ReadOptions, notes: Notes, on_problem: OnProblem = _refuse
    ) -> None:
        self.source = source
        self.tracks: list[Track] = []
        self.scanner = Scanner(source, partial(curve_layouts, options), notes)
        self.values = Values(source, options, notes, self.box_for)
        self.elsewhere = Facts()  # of the footer, and of sheets with no readings
        self.unplaced: list[Fact] = []  # normal stresses that belong to no one table
        self._options, self._notes, self._on_problem = options, notes, on_problem
        self._current: list[tuple[ColumnReader, Track]] = []
        self._origins: list[Origin] = []
        self._done = 0  # blocks that can grow no more
        self._begun: Block | None = None

    def end_scan(self) -> None:
        self.elsewhere = self.scanner.finish()
        blocks, below = self.scanner.blocks, self.elsewhere.about(Topic.NORMAL)
        if blocks and below and not blocks[0].title.about(Topic.NORMAL):
            # The stresses stand under their tables, so each was taken for the title of the next.
            for block in reversed(blocks):
                above = block.title.about(Topic.NORMAL)
                block.title.stated = [fact for fact in block.title.stated if fact not in above] + below
                below = above
        longest = max(blocks, key=lambda block: len(block.lines), default=None)
        for block in blocks:
            if longest and len(block.lines) < MIN_POINTS and block.header.layouts != longest.header.layouts:
                self._notes.add(Message("table_short", place=self.source.place(block.line)))
                block.clear()

    def convert(self) -> None:
        """Pass on the rows that have been scanned."""
        blocks = self.scanner.blocks
        for block in blocks[self._done :]:
            for line in block.malformed:
                self._on_problem(self.values.malformed(line))
            runs = []
            if block.lines:
                self.values.learn_mark(block)
                if block is not self._begun:
                    self._begin(block)
                for (reader, track), origin in zip(self._current, self._origins, strict=True):
                    runs += [(track, run) for run in reader.runs(block, origin)]
                    track.gaps += reader.take_gaps()
            block.clear()  # first, since the passes take as much memory again
            for track, run in runs:
                track.add(run)
        self._done = max(0, len(blocks) - 1)

    def box_for(self, block: Block) -> BoxFinding:
        """By the block's own title; failing that, by the first title and the rest of the file."""
        shared = self.scanner.blocks[0].title + self.elsewhere
        own = [fact for fact in block.title.stated if fact.topic is not Topic.NORMAL]
        facts = Facts(own, block.title.shapes or shared.shapes) if own else shared
        finding = find_box(facts, self._options, self.values.mark)
        if finding.box:
            self._notes.add(finding.account)
        return finding

    def no_table(self) -> InputError:
        scanner = self.scanner
        if not scanner.saw_numbers:
            return InputError(
                Message(
                    "table_no_readings",
                    file=self.source.label,
                    minimum=MIN_POINTS,
                    options=["separator", "encoding"],
                )
            )
        rows = [cells for _, cells in scanner.first_text[-1:]]
        headings = headings_of(rows, ()) if rows else []
        if reason := other_apparatus(headings):
            return self.unsheared(reason)
        doubt = ambiguity(loads) if (loads := bare_loads(headings)) else None
        return InputError(
            Message(
                "heading_no_columns",
                file=self.source.label,
                columns=listed(headings),
                doubt=doubt,
                hint=self.source.encoding_hint,
                options=["displacement_column", "shear_column"],
            )
        )

    def unsheared(self, reason: Message) -> InputError:
        return InputError(
            Message(
                "curves_unsheared",
                file=self.source.label,
                reason=reason,
                hint=self.source.encoding_hint,
                options=["displacement_column", "shear_column"],
            )
        )

    def drop_unsheared(self) -> InputError | None:
        """Leave out the tables of other apparatus. Returns the error, in case no other is left."""
        error = None
        for block in self.scanner.blocks:
            self.values.learn_mark(block)
            if reason := why_unsheared(block, self.values):
                self._notes.warn(
                    Message("curves_unsheared_table", place=self.source.place(block.line), reason=reason)
                )
                error = error or self.unsheared(reason)
                block.clear()
        return error

    def _begin(self, block: Block) -> None:
        layouts, self._begun = block.header.layouts, block
        settle_bare_load(block, self.values)
        warn_of_unread_columns(block, self.source, self._notes)
        if layouts != [reader.layout for reader, _ in self._current]:
            self._current = [
                (self._column_reader(layout), Track(self.source, self._notes)) for layout in layouts
            ]
            self._origins = [Origin()] * len(layouts)
            self.tracks += [track for _, track in self._current]
        stated = self._stated_stresses(block)
        for index, layout in enumerate(layouts):
            fact = _in_heading(layout, block.line) or (stated[index] if stated else None)
            stress_kpa = self.values.stated_stress_kpa(fact, block) if fact else None
            stage = block.title.stages[-1:] if len(layouts) == 1 else []
            title = (*stage, *([f"{stress_kpa:.4g} kPa"] if stress_kpa else []))
            if title:
                self._origins[index] = Origin("", title, stress_kpa, block.lines[0])

    def _column_reader(self, layout: Layout) -> ColumnReader:
        screen = SpikeScreen(self.source, self._notes)
        return ColumnReader(layout, self.values, self._on_problem, screen.blank_spikes)

    def _stated_stresses(self, block: Block) -> list[Fact]:
        """One for each curve side by side, or none."""
        count = len(block.header.layouts)
        stated = sorted(block.title.about(Topic.NORMAL), key=lambda fact: (fact.column, fact.line))
        sheet = read_facts([(block.line, [self.source.sheet or ""])]).about(Topic.NORMAL)
        if not stated and block is self.scanner.blocks[0]:
            stated = sheet
        if len(stated) != count:
            stated = self._distinct(stated)
        if len(stated) == count:
            for fact in stated:
                if fact.in_a_name:
                    self._notes.warn(Message("table_stress_from_name", place=self.source.place(fact.line)))
            return stated
        self.unplaced += stated
        return []

    def _distinct(self, stated: list[Fact]) -> list[Fact]:
        """A stress may be stated twice, in another unit or as a load."""
        distinct: dict[float, Fact] = {}
        for fact in stated:
            if fact.unit and fact.unit.kind is Kind.STRESS:
                kpa = fact.value(self.values.mark) * fact.unit.factor
                if not any(abs(kpa - known) < SAME_STRESS_WITHIN * known for known in distinct):
                    distinct[kpa] = fact
        return list(distinct.values()) or stated


def _in_heading(layout: Layout, line: int) -> Fact | None:
    stated = layout.y.normal_stress or layout.x.normal_stress
    return Fact(Topic.NORMAL, stated[0], stated[1], line, layout.y.column) if stated else None
