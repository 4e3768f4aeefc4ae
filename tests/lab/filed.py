"""A lab with one job, one sample and one test, on the soil of c' = 10 kPa and φ' = 35°."""

from dataclasses import dataclass

from shearpilot.lab import amending, approval, jobs
from shearpilot.lab.amending import Amendment
from shearpilot.lab.database import Lab
from shearpilot.lab.details import JobDetails, LabDetails, SampleDetails
from shearpilot.lab.filed_test import digest_of, open_result, read_test
from shearpilot.lab.history import Author
from shearpilot.lab.laboratory import change_laboratory
from shearpilot.lab.uploads import UploadOptions, read_upload
from shearpilot.lab.validations import for_new_test
from tests.results.finished_runs import write_run

TESTER, CHECKER = Author("Technician A", "a reason"), Author("Checker B")


@dataclass
class Filed:
    lab: Lab
    id: int = 1

    @property
    def test(self):
        return read_test(self.lab, self.id)

    @property
    def results(self):
        with open_result(self.lab, self.test) as data:
            return data.results

    def add_run(self, name, *stresses, **keys):
        write_run(self.lab.runs / name, stresses=stresses, **keys)
        amending.file_run(self.lab, self.id, self.test.version, name, Author(TESTER.who))

    def upload(self, text, name="log.csv", **options):
        (path := self.lab.runs / "upload.csv").write_text(text, encoding="utf-8")
        last = amending.last_upload(self.lab, self.id, self.test.version)
        upload = read_upload(path, UploadOptions(name=name, **options), last, for_new_test(self.lab))
        amending.add_upload(self.lab, self.id, self.test.version, upload, text.encode(), TESTER)

    def amend(self, part, source=None, number=None, author=TESTER, **values):
        amendment = Amendment(part=part, source=source, number=number, values=values)
        amending.amend(self.lab, self.id, self.test.version, [amendment], author)

    def enter(self):
        approval.enter(self.lab, self.id, self.test.version, TESTER)

    def check(self, author=CHECKER):
        with open_result(self.lab, self.test) as data:
            digest = digest_of(self.test, data)
        approval.check(self.lab, self.id, self.test.version, digest, author)

    def due(self, why="", despite_doubt=""):
        return approval.next_certificate(
            self.lab, self.id, self.test.version, Author(CHECKER.who, why), despite_doubt
        )

    def issue(self, pdf=b"%PDF", **reasons):
        approval.issue(self.lab, self.id, self.test.version, self.due(**reasons), pdf)


def new_test(folder, job=None, sample=None, **laboratory):
    folder.mkdir(exist_ok=True)
    with (lab := Lab(folder)).writing() as db:
        change_laboratory(db, 1, LabDetails(**{"name": "Soils laboratory"} | laboratory), CHECKER)
        made = jobs.add_job(db, JobDetails(**{"number": "J-7"} | (job or {})), TESTER)
        details = SampleDetails(**{"location": "BH1", "top_m": 2.5, "reference": "4"} | (sample or {}))
        return Filed(lab, jobs.add_test(db, jobs.add_sample(db, made.id, details, TESTER).id, TESTER))


def three_specimens(folder, first=None, **keys):
    """`first` changes the outcome of the first."""
    filed = new_test(folder, **keys)
    for stress in (50, 100, 200):
        filed.add_run(
            f"at-{stress}",
            stress,
            specimen={"height_mm": 20},
            project={"tester": TESTER.who},
            outcome=first if stress == 50 else None,
        )
    return filed
