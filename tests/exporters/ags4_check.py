"""An AGS4 export as python-ags4 judges and reads it."""

import io

from python_ags4 import AGS4


def checked_tables(content, folder):
    """The DATA rows of each group, once the checker has found no error."""
    path = folder / "export.ags"
    path.write_bytes(content)
    findings = AGS4.check_file(path)
    assert AGS4.count_errors(findings)[0] == 0, {
        rule: found for rule, found in findings.items() if "Rule" in rule
    }
    return tables_in(content)


def tables_in(content):
    """Unchecked, which is much quicker."""
    tables, _ = AGS4.AGS4_to_dataframe(io.StringIO(content.decode("ascii"), newline=None))
    return {name: table[table.HEADING == "DATA"].to_dict("records") for name, table in tables.items()}
