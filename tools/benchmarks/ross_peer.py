"""Solves a beam case with ROSS, for comparison. Reads the JSON that beams.py writes; prints results and timing."""

import json
import sys
import time
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import ross


def build_rotor(spec: dict[str, Any]) -> tuple[Any, Any]:
    steel = ross.Material(name="steel", rho=spec["density"], E=spec["youngs_modulus"], G_s=spec["shear_modulus"])
    shaft = [
        ross.ShaftElement(L=length / count, idl=inner, odl=outer, material=steel, shear_method_calc="cowper")
        for length, outer, inner, count in spec["sections"]
        for _ in range(count)
    ]
    positions = np.cumsum([0.0] + [element.L for element in shaft])

    def node(z: float) -> int:
        return int(np.argmin(np.abs(positions - z)))

    disks = [ross.DiskElement(n=node(z), m=mass, Ip=polar, Id=diametral) for z, mass, polar, diametral in spec["disks"]]
    bearings = [ross.BearingElement(n=node(z), kxx=kx, kyy=ky, cxx=c) for z, kx, ky, c in spec["bearings"]]
    return ross.Rotor(shaft, disks, bearings), node


def main() -> None:
    spec = json.loads(Path(sys.argv[1]).read_text())
    work = sys.argv[2]
    start = time.perf_counter()
    rotor, node = build_rotor(spec)
    speeds = np.linspace(*spec[work]) * np.pi / 30
    if work == "campbell":
        diagram = rotor.run_campbell(speeds, frequencies=spec["modes"])
        values = sorted(diagram.wd[-1] / (2 * np.pi))
    else:
        z, amount = spec["unbalance_at"]
        response = rotor.run_unbalance_response(node(z), amount, 0.0, speeds)
        values = list(np.abs(response.forced_resp[0]))
    seconds = time.perf_counter() - start
    print(json.dumps({"solve_s": seconds, "values": values, "version": version("ross-rotordynamics")}))


if __name__ == "__main__":
    main()
