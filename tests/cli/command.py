"""What the tests of the command share. RICCATI in the environment names the program."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np

RICCATI = Path(os.environ["RICCATI"]).resolve()
ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "examples/jobs").glob("*.json"))

Json = dict[str, Any]
Done = subprocess.CompletedProcess[str]

# Its gain is exactly [2, 3].
FREE_MASS: Json = {"task": "lqr", "plant": {"A": [[0, 1], [0, 0]], "B": [0, 1]}, "Q": [4, 5], "R": 1}


def example(stem: str) -> Json:
    job: Json = json.loads((ROOT / f"examples/jobs/{stem}.json").read_text(encoding="utf-8"))
    return job


class CommandTest(unittest.TestCase):
    """Runs the command in a folder of its own."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def riccati(self, *arguments: str, status: int = 0, **options: Any) -> Done:
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run([str(RICCATI), *arguments], cwd=self.folder, encoding="utf-8",
                              timeout=300, check=False, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def run_job(self, job: Json, *arguments: str, status: int = 0, **options: Any) -> Done:
        return self.riccati("run", "-", *arguments, status=status, input=json.dumps(job), **options)

    def solve(self, job: Json, *arguments: str, status: int = 0) -> Json:
        result: Json = json.loads(self.run_job(job, "--json", *arguments, status=status).stdout)
        self.assertEqual(result["status"], "error" if status else "ok")
        return result

    def assert_refused(self, job: Json, where: str, *words: str) -> None:
        error = self.solve(job, status=2)["error"]
        self.assertEqual((error["code"], error["where"]), ("invalid_input", where), error)
        for word in words:
            self.assertIn(word, error["message"])

    def assert_close(self, got: Any, want: Any, tolerance: float = 1e-12) -> None:
        self.assertEqual(np.shape(got), np.shape(want))
        self.assertLessEqual(np.linalg.norm(np.subtract(got, want)), tolerance * np.linalg.norm(want))

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8-sig")

    def write(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text, encoding="utf-8")
