"""Loads a workbook in a process of its own, since a tiny file can ask for all the memory.

Usage: python -P workbook_worker.py MAX_BYTES MAX_SECONDS < workbook > sheets.json
It imports nothing of shearpilot, so that it starts quickly.
"""

import io
import json
import sys
from contextlib import suppress

DAMAGED, OUT_OF_MEMORY = 10, 11  # exit statuses

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    class _JobLimits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION"""

        _fields_ = (
            ("user_times", ctypes.c_int64 * 2),
            ("flags", wintypes.DWORD),
            ("working_sets", ctypes.c_size_t * 2),
            ("processes", wintypes.DWORD),
            ("affinity", ctypes.c_size_t),
            ("classes", wintypes.DWORD * 2),
            ("io_counters", ctypes.c_uint64 * 6),
            ("process_memory", ctypes.c_size_t),
            ("other_memory", ctypes.c_size_t * 3),
        )

    def _limit_this_process(max_bytes: int, max_s: int) -> None:
        limit_process_memory, extended_limits = 0x100, 9
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        limits = _JobLimits(flags=limit_process_memory, process_memory=max_bytes)
        kernel.SetInformationJobObject(job, extended_limits, ctypes.byref(limits), ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, wintypes.HANDLE(kernel.GetCurrentProcess()))

else:
    import resource

    def _limit_this_process(max_bytes: int, max_s: int) -> None:
        """The limit on processor time ends a worker whose parent has gone."""
        limits = {resource.RLIMIT_AS: max_bytes, resource.RLIMIT_CPU: max_s + 5, resource.RLIMIT_CORE: 0}
        for kind, limit in limits.items():
            with suppress(ValueError, OSError):  # A lower limit holds already, or the system has none.
                resource.setrlimit(kind, (limit, limit))


def _cell(value: object) -> str | float:
    """A date, a time or a duration is text, so that it is never taken for a reading."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()


def main() -> int:
    """Writes each worksheet's name, whether it is visible, and its rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _limit_this_process(*map(int, sys.argv[1:]))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        sheets = []
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                values = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                rows = [list(map(_cell, row)) for row in values]
                sheets.append((sheet.name, sheet.visible == SheetVisibleEnum.Visible, rows))
        sys.stdout.write(json.dumps(sheets))
    except MemoryError:
        return OUT_OF_MEMORY
    except BaseException as error:  # The library's panics are not Exceptions.
        is_too_large = "limit exceeded" in str(error)  # It has one type of error for this and for damage.
        return OUT_OF_MEMORY if is_too_large else DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main())
