"""The command line, exit statuses, the summary, and output that fails."""

import json
import os
import resource

import numpy as np

from command import FREE_MASS, CommandTest, example


class Usage(CommandTest):
    def test_help_lists_the_tasks_and_the_exit_statuses(self) -> None:
        text = self.riccati("--help").stdout
        for word in ("run", "batch", "mixsyn", "Exit status"):
            self.assertIn(word, text)
        self.assertRegex(self.riccati("--version").stdout, r"^riccati \d+\.\d+\.\d+\n$")

    def test_bad_usage_is_status_2_and_still_json(self) -> None:
        for arguments in (["run"], ["run", "no.json"], ["run", "-", "--method", "newton"], ["solve"]):
            result = json.loads(self.riccati(*arguments, "--json", status=2).stdout)
            self.assertEqual(result["error"]["code"], "invalid_input")
        self.assertIn("--help", self.riccati(status=2).stderr)
        self.assertIn('"kalman"', self.riccati("example", "kalmann", status=2).stderr)

    def test_the_method_on_the_command_line_wins(self) -> None:
        job = {**FREE_MASS, "options": {"method": "doubling"}}
        self.assertEqual(self.solve(job, "--method", "SCHUR")["method"], "schur")

    def test_an_option_without_effect_is_a_warning(self) -> None:
        result = self.solve({**FREE_MASS, "options": {"gamma_margin": 0.1}})
        self.assertIn("gamma_margin", result["warnings"][0])


class Results(CommandTest):
    def test_a_result_has_every_promised_key(self) -> None:
        result = self.solve(FREE_MASS, "-o", "result.json")
        self.assert_close(result["K"], [[2, 3]])
        self.assert_close(result["poles"], [[-1, 0], [-2, 0]])
        self.assertEqual([result[key] for key in ("task", "version", "warnings", "boundary", "solution")],
                         ["lqr", 1, [], [], "stabilizing"])
        for key in ("seconds", "residual", "condition", "error_bound"):
            self.assertGreaterEqual(result[key], 0)
        self.assertEqual(json.loads(self.read("result.json")), result)

    def test_no_answer_is_status_1_and_names_the_state(self) -> None:
        plant = {"A": [[3, 0], [0, -1]], "B": [0, 1], "states": ["tilt", "speed"]}
        error = self.solve({**FREE_MASS, "plant": plant}, status=1)["error"]
        self.assertEqual(error["code"], "not_stabilizable")
        self.assertIn("tilt", error["message"])

    def test_errors_point_into_the_job_as_it_is_spelt(self) -> None:
        self.assert_refused({"task": "care", "a": 1, "b": [[1], [2]], "q": 1, "r": 1}, "/b", "B")
        self.assert_refused({**FREE_MASS, "plant": {"A": 1, "B": [[1], [2]]}, "Q": 1}, "/plant/B")
        self.assert_refused({**FREE_MASS, "options": {"tolerance": -1}}, "/options/tolerance")
        self.assert_refused({**FREE_MASS, "options": {"metod": "schur"}}, "/options/metod", '"method"')
        self.assert_refused({**FREE_MASS, "Q": None}, "/Q", "missing")
        self.assert_refused({**FREE_MASS, "version": 2}, "/version")
        self.assert_refused({"tsak": "lqr"}, "/tsak", '"task"')

    def test_the_summary_names_signals_and_abbreviates(self) -> None:
        text = self.run_job(example("cart-pendulum")).stdout
        for word in ("verified", "force (N)", "angle (rad)", "damping", "doubling"):
            self.assertIn(word, text)
        text = self.run_job({"task": "lyap", "A": (-np.eye(60)).tolist(), "Q": 1}).stdout
        self.assertIn("part of 60×60", text)
        self.assertLess(len(text.splitlines()), 30)

    def test_names_cannot_drive_the_terminal(self) -> None:
        self.assertNotIn("\x1b", self.run_job({**FREE_MASS, "description": "\x1b[2J"}).stdout)

    def test_entries_near_overflow_are_solved_or_refused(self) -> None:
        for task in ("care", "dare"):
            job = {"task": task, "A": [[1e308, 1e308], [-1e308, 1e308]], "B": [1e-308, 1e-308], "Q": 1e308, "R": 1e308}
            self.assertNotEqual(self.solve(job, status=1)["error"]["code"], "internal_error")


class Output(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("old.json", "precious")

    def assert_untouched(self) -> None:
        self.assertEqual(self.read("old.json"), "precious")
        self.assertEqual(os.listdir(self.folder), ["old.json"])

    def test_a_failed_job_writes_nothing(self) -> None:
        self.run_job({**FREE_MASS, "R": 0}, "-o", "old.json", "--report", "page.html", status=1)
        self.assert_untouched()

    def test_a_write_that_runs_out_of_room_leaves_every_file_whole(self) -> None:
        done = self.run_job(FREE_MASS, "-o", "old.json", "--report", "page.html", status=2,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)))
        self.assertIn("cannot write page.html", done.stderr)
        self.assert_untouched()

    def test_a_full_disk_and_a_closed_pipe_are_status_2(self) -> None:
        with open("/dev/full", "wb") as full:
            self.assertIn("No space left", self.run_job(FREE_MASS, stdout=full, status=2).stderr)
        reading, writing = os.pipe()
        os.close(reading)
        self.addCleanup(os.close, writing)
        endless = {**FREE_MASS, "sweep": {"Q": list(range(1, 5000)), "R": list(range(1, 5000))}}
        for job in (FREE_MASS, endless):
            self.assertIn("Broken pipe", self.run_job(job, stdout=writing, status=2).stderr)

    def test_a_closed_or_appended_standard_output_spoils_no_file(self) -> None:
        self.run_job(FREE_MASS, "-o", "new.json", preexec_fn=lambda: os.close(1), status=2)
        self.assertEqual(json.loads(self.read("new.json"))["status"], "ok")
        with open(self.folder / "old.json", "ab") as log:
            self.run_job(FREE_MASS, "-o", "/dev/stdout", stdout=log)
        self.assertTrue(self.read("old.json").startswith("precious{"))

    def test_an_output_cannot_replace_an_input(self) -> None:
        self.write("job.json", json.dumps(FREE_MASS))
        self.riccati("run", "job.json", "-o", "./job.json", status=2)
        self.assertEqual(json.loads(self.read("job.json")), FREE_MASS)
        self.write("plant.json", json.dumps(FREE_MASS["plant"]))
        self.run_job({**FREE_MASS, "plant": "plant.json"}, "-o", "plant.json", status=2)
        self.assertEqual(json.loads(self.read("plant.json")), FREE_MASS["plant"])
