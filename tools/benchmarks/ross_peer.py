"""Solves a beam case with ROSS, for comparison. Reads the JSON that beams.py writes; prints its results."""

import json
import sys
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


def last_amplitude(rotor: Any, node: int, amount: float, run: list[Any], method: str) -> float:
    """Of the tip along x, at the end of a run from rest under an unbalance."""
    rpm, duration, steps = run
    speed = rpm * np.pi / 30
    times = np.linspace(0, duration, steps + 1)
    forces = np.zeros((len(times), rotor.ndof))
    forces[:, rotor.number_dof * node] = amount * speed**2 * np.cos(speed * times)
    forces[:, rotor.number_dof * node + 1] = amount * speed**2 * np.sin(speed * times)
    tip = rotor.run_time_response(speed, forces, times, method=method).yout[-steps // 50 :, 0]
    return float(np.ptp(tip) / 2)


def main() -> None:
    spec = json.loads(Path(sys.argv[1]).read_text())
    work = sys.argv[2]
    rotor, node = build_rotor(spec)
    z, amount = spec["unbalance_at"]
    if work == "campbell":
        diagram = rotor.run_campbell(np.linspace(*spec[work]) * np.pi / 30, frequencies=spec["modes"])
        values = sorted(diagram.wd[-1] / (2 * np.pi))
    elif work == "transient":
        values = [last_amplitude(rotor, node(z), amount, spec[work], sys.argv[3])]
    else:
        response = rotor.run_unbalance_response(node(z), amount, 0.0, np.linspace(*spec[work]) * np.pi / 30)
        values = list(np.abs(response.forced_resp[0]))
    print(json.dumps({"values": values, "version": version("ross-rotordynamics")}))


if __name__ == "__main__":
    main()
