"""Kills one editor of a scoring file after another, and checks the file after each."""

import os
import random
import signal
import sys
import time
from itertools import count
from pathlib import Path

from somnomark.scoring.items import Epoch, Mark, Status
from somnomark.scoring.scoring import Scoring
from somnomark.scoring.stages import Stage

KILLS = 200


def edit_for_ever(path, pipe):
    scoring = Scoring(path, "A")
    scoring.listen(lambda _change: os.write(pipe, b"."))
    for number in count(len(scoring.epochs)):
        with scoring.edit("Both") as draft:
            draft.epochs[number] = Epoch(number, Stage.N2, Status.ACCEPTED)
            draft.marks[str(number)] = Mark("Note", number, 0, status=Status.ACCEPTED, id=str(number))


def main(path):
    chance, stored, shown, interrupted = random.Random(0), 0, 0, 0
    for _ in range(KILLS):
        reading, writing = os.pipe()
        if (editor := os.fork()) == 0:
            try:
                edit_for_ever(path, writing)
            finally:
                os._exit(1)
        os.close(writing)
        with os.fdopen(reading, "rb") as announcements:
            assert announcements.read(1)
            time.sleep(chance.uniform(0, 0.006))
            os.kill(editor, signal.SIGKILL)
            os.waitpid(editor, 0)
            announced = 1 + len(announcements.read())
        interrupted += Path(f"{path}-journal").exists()
        with Scoring(path) as scoring:
            assert len(scoring.epochs) - stored in (announced, announced + 1), "an edit was lost"
            stored, shown = len(scoring.epochs), shown + announced
            assert len(scoring.marks()) == scoring.revision == stored, "an edit was stored in part"
    print(KILLS, shown, interrupted)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
