"""The HTML report: self-contained, complete for each task, and true to the design."""

import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np

from command import EXAMPLES, FREE_MASS, CommandTest, Json, example

TAGS = set("html head meta style title body h1 h2 p span div table caption tr th td figure svg path circle text".split())

WANTED = {
    "lqr": ["Gain K", "Margins", "s-plane", "control: force (N)", "time (s)", "frequency (rad/s)"],
    "kalman": ["Filter gain L", "z-plane", "error in range (m)"],
    "lqg": ["Controller A", "Following a reference", "Rejecting a disturbance"],
    "hinf": ["From w to z", "γ = ", "control: force (kN)"],
    "mixsyn": ["bound γ/W1", "bound γ/W2", "bound γ/W3", "tip angle (rad)"],
    "loopshape": ["stability margin", "wanted, W2 G W1"],
    "dare": ["time (steps)"],
    "norm": ["peak gain", "roof sway (m)"],
}


class Page(HTMLParser):
    def __init__(self, html: str) -> None:
        super().__init__()
        self.html, self.text = html, ""
        self.tags: set[str] = set()
        self.attributes: set[str] = set()
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data: str) -> None:
        self.text += data

    def curve(self, title: str) -> tuple[np.ndarray, np.ndarray]:
        """The first curve of a chart with linear axes, read off its tick labels."""
        source = re.search(f'<svg role="img"[^>]*aria-label="{title}">.*?</svg>', self.html, re.S)
        assert source
        svg = ElementTree.fromstring(source[0])
        data = next(path.attrib["d"] for path in svg.iter("path") if "stroke" in path.attrib)
        pixels = np.array(re.findall(r"[\d.]+", data), dtype=float).reshape(-1, 2)
        values = []
        for column, kind, key, offset in ((0, "tick", "x", 0), (1, "tick end", "y", 4)):
            ticks = np.array([(float(text.attrib[key]) - offset, float(text.text or ""))
                              for text in svg.iter("text") if text.get("class") == kind])
            values.append(np.polyval(np.polyfit(*ticks.T, 1), pixels[:, column]))
        return values[0], values[1]


class Reports(CommandTest):
    def page(self, job: Json) -> Page:
        self.run_job(job, "--report", "page.html")
        page = Page(self.read("page.html"))
        self.assertLessEqual(page.tags, TAGS)
        self.assertFalse({name for name in page.attributes if name in ("src", "href") or name.startswith("on")})
        self.assertNotRegex(page.html, r"url\(|@import|\bnan\b|\binf\b|could not be drawn")
        return page

    def test_every_example_has_its_charts(self) -> None:
        for path in EXAMPLES:
            with self.subTest(path.name):
                self.assertIn("svg", self.page(example(path.stem)).tags)
        self.assertIn("Trade-off", self.page(example("cart-weight-sweep")).text)

    def test_each_task_shows_what_it_is_about(self) -> None:
        for task, words in WANTED.items():
            self.riccati("run", "-", "--report", "page.html", input=self.riccati("example", task).stdout)
            for word in words:
                self.assertIn(word, Page(self.read("page.html")).text, task)

    def test_the_curves_are_the_loop_s_response(self) -> None:
        page = self.page(FREE_MASS)
        t, position = page.curve("x1")
        self.assert_close(position, 2 * np.exp(-t) - np.exp(-2 * t), 0.01)
        self.assertTrue(4 < t[-1] < 12)
        t, force = page.curve("control: u")
        self.assert_close(force, 2 * np.exp(-t) - 4 * np.exp(-2 * t), 0.02)

    def test_names_and_descriptions_stay_text(self) -> None:
        name = '"><script a=\'&amp;'
        plant = {**FREE_MASS["plant"], "states": [name, "</svg><b>"], "inputs": [name]}
        job = {**FREE_MASS, "plant": plant, "description": "</title><img src=x>"}
        self.assertIn(name, self.page(job).text)
        self.assertIn(name, self.page({**job, "sweep": [{"description": name}]}).text)

    def test_awkward_plants_are_drawn(self) -> None:
        for plant in ({"D": 2}, {"num": 1, "den": [1, 0, 0]}, {"num": 1, "den": [1, 0, 4]},
                      {"num": 1, "den": [1, -1]}, {"num": 0, "den": [1, 1]}, {"num": 1, "den": [1, 0], "dt": 1}):
            with self.subTest(plant):
                self.assertIn("gain (dB)", self.page({"task": "norm", "plant": plant}).text)
