"""Runs the program, and then writes its run again with each reading repeated: FOLDER READINGS ARGUMENT...

That gives a long run in seconds, in the format of whichever checkout's Python runs this file.
"""

import sys
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from shearpilot.cli.app import main
from shearpilot.record.writer import RunWriter

WRITES = {
    name: method for name, method in vars(RunWriter).items() if name.startswith(("add_", "save_", "set_"))
}
APART_S = 1e-5


def writes_of(arguments):
    """What the run was created with, and each later call of its writer."""
    created, calls, create = {}, [], RunWriter.create

    def noting_create(folder, **keys):
        created.update(keys)
        return create(folder, **keys)

    def noting(name):
        def write(writer, *values):
            calls.append((name, values))
            WRITES[name](writer, *values)

        return write

    RunWriter.create = noting_create
    for name in WRITES:
        setattr(RunWriter, name, noting(name))
    sys.argv[1:] = arguments
    with suppress(SystemExit):
        main()
    if not created:
        sys.exit(1)  # The program has said why.
    RunWriter.create = create
    return created, calls


def write_again(folder, readings, created, calls):
    real, done = sum(name == "add_reading" for name, _ in calls), 0
    with closing(RunWriter.create(folder, **created)) as writer:
        for name, values in calls:
            if name != "add_reading":
                WRITES[name](writer, *values)
                continue
            for copy in range(max(1, (done + 1) * readings // real - done * readings // real)):
                WRITES[name](writer, *(replace(each, time_s=each.time_s + copy * APART_S) for each in values))
            done += 1
            if done % 10 == 0:
                writer.flush().result()


if __name__ == "__main__":
    write_again(Path(sys.argv[1]), int(sys.argv[2]), *writes_of(sys.argv[3:]))
