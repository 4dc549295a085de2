"""Shows a mode whirling in ParaView. Whorl puts this script beside each modes.pvd.

    paraview --script=whirl.py                     the first mode; press Play
    WHORL_MODE=3 paraview --script=whirl.py        another mode
    WHORL_PICTURE=mode.png pvbatch whirl.py        a still picture; a name that ends in .ogv or .avi gives a film
"""

import inspect
import os
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from paraview import simple

FRAMES_PER_TURN = 48


def mode_file(number: int) -> Path:
    # ParaView does not always set __file__ for a script.
    here = Path(inspect.getfile(mode_file)).resolve().parent
    folder = here if (here / "modes.pvd").exists() else Path.cwd()
    files = [entry.attrib["file"] for entry in ElementTree.parse(folder / "modes.pvd").iter("DataSet")]
    if not 1 <= number <= len(files):
        raise ValueError(f"WHORL_MODE is {number}; expected 1 to {len(files)}")
    return folder / files[number - 1]


def oscillate(source: Any, array: str, phase_deg: float) -> Any:
    """Warps `source` by `array` times sin(angle + phase), with one turn of the angle in each animation."""
    warp = simple.WarpByVector(Input=source, Vectors=["POINTS", array], registrationName=array)
    start = simple.CompositeKeyFrame(KeyTime=0, KeyValues=[1], Interpolation="Sinusoid", Frequency=1, Phase=phase_deg)
    end = simple.CompositeKeyFrame(KeyTime=1, KeyValues=[1 if phase_deg == 90 else 0])
    simple.GetAnimationTrack("ScaleFactor", proxy=warp).KeyFrames = [start, end]
    return warp


def main() -> None:
    mode = simple.OpenDataFile(str(mode_file(int(os.environ.get("WHORL_MODE", "1")))))
    amplitude = simple.Calculator(Input=mode, ResultArrayName="amplitude", registrationName="amplitude")
    amplitude.Function = "sqrt(mag(displacement_real)^2 + mag(displacement_imag)^2)"
    # The motion is real cos(angle) - imag sin(angle).
    whirling = oscillate(oscillate(amplitude, "displacement_real", 90), "displacement_imag", 180)

    view = simple.GetActiveViewOrCreate("RenderView")
    display = simple.Show(whirling, view)
    simple.ColorBy(display, ("POINTS", "amplitude"))
    simple.GetColorTransferFunction("amplitude").ApplyPreset("Viridis (matplotlib)", True)
    scene = simple.GetAnimationScene()
    scene.PlayMode = "Sequence"
    scene.NumberOfFrames = FRAMES_PER_TURN + 1
    scene.Loop = 1
    scene.GoToFirst()
    simple.Render(view)
    view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = [-1, 0.35, -0.45], [0, 0, 0], [0, 1, 0]
    simple.ResetCamera(view)

    picture = os.environ.get("WHORL_PICTURE")
    if picture:
        scene.Loop = 0
        view.ViewSize = [1200, 600]
        simple.GetActiveCamera().Zoom(1.6)
        save = simple.SaveAnimation if picture.endswith((".ogv", ".avi")) else simple.SaveScreenshot
        save(picture, view, OverrideColorPalette="WhiteBackground")


main()
