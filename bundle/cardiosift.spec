# PyInstaller's recipe for the self-contained program. `python3 run.py bundle` runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

ROOT = Path(SPECPATH).parent
PACKAGES = [ROOT / "engine/cardiosift", ROOT / "app/cardiosift_app", ROOT / "resources/cardiosift_resources"]
# Commands, features, readers and methods are imported by name, which PyInstaller cannot follow.
modules, data = [], [(str(ROOT / "docs"), "cardiosift_resources/manual"), (str(ROOT / "LICENSE"), ".")]
for package in PACKAGES:
    for file in package.rglob("*"):
        inside = file.relative_to(package.parent)
        if file.suffix == ".py":
            modules.append(".".join(inside.with_suffix("").parts).removesuffix(".__init__"))
        elif file.is_file() and "__pycache__" not in inside.parts:
            data.append((str(file), str(inside.parent)))
for library in ("skops.io", "sklearn", "ecgdatakit.parsing", "scipy._lib.array_api_compat.numpy"):
    modules += collect_submodules(library, filter=lambda name: ".tests" not in name)
data += collect_data_files("skops.io", include_py_files=True, includes=["old/*.py"])  # a folder, not a package
for library in ("sklearn", "wfdb"):
    data += collect_data_files(library, excludes=["**/tests", "datasets"])
for library in ("skops", "scikit-learn", "numpy", "scipy", "numba"):
    data += copy_metadata(library)

analysis = Analysis(
    [str(ROOT / "bundle/start.py")],
    pathex=[str(package.parent) for package in PACKAGES],
    datas=data,
    hiddenimports=modules,
    hooksconfig={"matplotlib": {"backends": ["Agg", "pdf", "svg"]}},
    excludes=["torch", "tkinter", "pytest", "mypy", "hypothesis", "dask", "distributed", "mne", "neurokit2", "IPython", "sympy"],
    module_collection_mode={"cardiosift": "py"},  # Numba keeps compiled code only for functions with a source file
)
archive = PYZ(analysis.pure)
programs = [EXE(archive, analysis.scripts, exclude_binaries=True, name="cardiosift")]
if sys.platform != "linux":  # the same program for a double click, without a console
    programs.insert(0, EXE(archive, analysis.scripts, exclude_binaries=True, name="CardioSift window", console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="CardioSift")
if sys.platform == "darwin":
    BUNDLE(folder, name="CardioSift.app", info_plist={"CFBundleExecutable": "CardioSift window", "LSBackgroundOnly": False})
