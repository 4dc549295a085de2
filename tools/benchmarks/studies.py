"""Times design studies beside the beam Campbell diagram, and beside separate runs of the program."""

from timing import ROOT, beside_beam_campbell, run_whorl, shipped

STATIC = 'name = "sag"\ntype = "static"\ntip = "tip"\n'
SAMPLES = """
[[analysis]]
type = "tolerance"
samples = 1000
results = ["sag.tip.stiffness_n_per_m"]
parameters = {{ {parameter} }}
"""


def examples() -> None:
    beside_beam_campbell("optimum span and preload", ROOT / "cases" / "motor_spindle_optimum.toml", ["--only", "best"])
    air = ROOT / "cases" / "air_spindle_clearances.toml"
    beside_beam_campbell("clearances from a tap test", air, ["--only", "built"])
    beside_beam_campbell("whirl onset of 32 samples", air, ["--only", "batch"])


def samples() -> None:
    """The separate runs write no report, and their time is 1000 times the median of 21."""
    static = shipped("milling_spindle", STATIC)
    parameters = {
        "a bearing's stiffness": '"bearing.1.kxx".plus_minus = "20 %"',
        "a diameter, so with a new mesh for each": '"shaft.1.outer_diameter".plus_minus = "1 mm"',
    }
    for name, parameter in parameters.items():
        separate = 1000 * run_whorl(static, ["--no-report"], 21)[0].seconds
        study = run_whorl(static + SAMPLES.format(parameter=parameter), [], 3)[0]
        print(f"1000 samples of {name}: {study}; 1/{separate / study.seconds:.0f} of {separate:.0f} s", flush=True)
