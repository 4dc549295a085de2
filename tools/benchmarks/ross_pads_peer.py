"""Prints ROSS's kxx, kyy, cxx and cyy at each speed, for the tilting-pad bearing that the argument describes."""

import json
import math
import sys

from ross.bearings.tilting_pad import TiltingPad


def main() -> None:
    given = json.loads(sys.argv[1])
    oil = {"temperature1": 313.15, "temperature2": 373.15, "liquid_density": 860.0, "liquid_specific_heat": 2000.0}
    oil |= {"liquid_viscosity1": given["viscosity"], "liquid_viscosity2": given["viscosity"]}
    bearing = TiltingPad(
        n=0,
        speed=[rpm * math.pi / 30 for rpm in given["speeds"]],
        journal_diameter=given["diameter"],
        radial_clearance=given["clearance"],
        pad_thickness=0.02,
        pad_density=1e-6,  # Whorl's pads have no inertia by default
        pivot_angle=[math.radians(18 + 72 * pad) for pad in range(5)],
        pad_arc=[math.radians(60)] * 5,
        pad_axial_length=[given["length"]] * 5,
        preload=[0.5] * 5,
        offset=[0.5] * 5,
        lubricant=oil | {"liquid_thermal_conductivity": 0.13},
        oil_supply_temperature=313.15,
        oil_flow_v=1e-2,
        fys_load=-given["load"],
        equilibrium_type="match_load",
        thermal_type=None,
        total_ex_film=given["cells"],
        total_ez_film=given["cells"],
    )
    rows = zip(bearing.kxx, bearing.kyy, bearing.cxx, bearing.cyy)
    print(json.dumps([float(value) for row in rows for value in row]))


if __name__ == "__main__":
    main()
