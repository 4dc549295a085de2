"""The Python package, as it is installed. The program must be on the PATH."""

import gc
import math
import tempfile
import unittest
from pathlib import Path

import numpy
import tomli_w

import whorl

# One mass on a spring, with the natural frequency sqrt(k / m) = 1000 rad/s.
CASE = {
    "title": 'A "mass" <on> a spring',
    "rotor": {"model": "rigid", "mass": 2, "polar_inertia": 1e-3, "diametral_inertia": 1e-3, "centre_of_mass": 0},
    "bearing": [{"name": "front", "type": "linear", "at": 0, "kxx": "2 N/um", "k_tilt": 1e5}],
    "probe": [{"name": "tool.tip", "at": 0}],
    "force": [{"at": 0, "x": numpy.float32(10)}],
    "analysis": [{"type": "modal", "modes": numpy.int64(2), "kinds": ("lateral",)}, {"type": "static"}],
}
HZ = 1000 / (2 * math.pi)


class Package(unittest.TestCase):
    def test_a_dict_gives_values_arrays_and_tables(self):
        results = whorl.run(CASE)
        self.assertEqual(list(results), ["modal", "static"])
        self.assertAlmostEqual(results["modal"]["modes"][0]["frequency_hz"], HZ)
        numpy.testing.assert_allclose(results.array("modal", "modes.*.frequency_hz"), [HZ, HZ])
        numpy.testing.assert_allclose(results.array("static", "probes.tool.tip.displacement_m")[0], 5e-6)
        numpy.testing.assert_allclose(results.table("modal", "modes")["frequency_hz"], [HZ, HZ])
        with self.assertRaisesRegex(KeyError, "it has .*modes"):
            results.table("modal", "mode")
        with self.assertRaisesRegex(KeyError, "frequency_hz"):
            results.array("modal", "modes.0.frequency")

    def test_a_file_runs_changed_on_two_ranks_and_its_results_open_again(self):
        with tempfile.TemporaryDirectory(prefix="with space ") as folder:
            case = CASE | {"analysis": [{"type": "modal"}, {"type": "static"}]}
            del case["force"]
            file = Path(folder, "case.toml")
            file.write_text(tomli_w.dumps(case))
            changes = {"bearing.front.kxx": "8 N/um", "analysis.modal.kinds": ["lateral"], "analysis.modal.modes": 1}
            whorl.run(file, set=changes, only=["modal"], ranks=2, output=Path(folder, "out"), report=False)
            results = whorl.Results(Path(folder, "out"))
            self.assertEqual(list(results), ["modal"])
            numpy.testing.assert_allclose(results.array("modal", "modes.*.frequency_hz"), [2 * HZ])
            with self.assertRaises(whorl.InputError):  # and not the results of the run before
                whorl.run(file, only="none", output=Path(folder, "out"))

    def test_the_paths_of_a_dict_count_from_the_working_folder(self):
        Path("shaft.csv").write_text("length (mm),outer_diameter (mm)\n100,20\n")
        shaft = [{"file": "shaft.csv", "material": "steel"}]
        materials = {"steel": {"density": 8000, "youngs_modulus": "200 GPa", "poisson_ratio": 0.3}}
        results = whorl.run({"materials": materials, "shaft": shaft, "analysis": [{"type": "modal"}]})
        self.assertAlmostEqual(results.summary["model"]["mass_kg"], 8000 * math.pi * 1e-5)

    def test_bad_input_raises_whorls_message(self):
        for ranks in (1, 2):
            with self.assertRaisesRegex(whorl.InputError, "bearing.front.kxx.*wrong dimension"):
                whorl.run(CASE, set={"bearing.front.kxx": "3 kg"}, ranks=ranks)
        with self.assertRaisesRegex(whorl.InputError, "missing.toml"):
            whorl.run("missing.toml")
        with self.assertRaisesRegex(whorl.WhorlError, "not on the PATH"):
            whorl.run(CASE, program="no-such-whorl")

    def test_a_failed_analysis_raises_and_keeps_the_others(self):
        with self.assertRaisesRegex(whorl.AnalysisError, "static failed") as caught:
            whorl.run(CASE | {"analysis": [{"type": "bearing", "bearing": "front"}, {"type": "static"}]},
                      set={"force.1.z": 5})
        self.assertEqual(caught.exception.results["bearing"]["stiffness"][0][0], 2e6)

    def test_a_danger_is_a_python_warning(self):
        with self.assertWarnsRegex(whorl.WhorlWarning, "danger: .*unstable"):
            whorl.run(CASE, set={"bearing.front.cxx": -10}, only="modal")

    def test_a_notebook_gets_the_report_and_the_folder_goes_with_the_results(self):
        results = whorl.run(CASE)
        page = results._repr_html_()
        self.assertTrue(page.startswith('<iframe srcdoc="&lt;!'))
        self.assertEqual(page.count('"'), 4)
        folder = results.folder
        del results
        gc.collect()
        self.assertFalse(folder.exists())


if __name__ == "__main__":
    unittest.main()
