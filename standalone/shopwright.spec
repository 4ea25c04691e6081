"""What PyInstaller puts into the program. `build.py` runs it, with the icon as its argument."""

import sys
from pathlib import Path

from shopwright import __version__

ROOT = Path(SPECPATH).parent
PACKAGES = ("shopwright", "gui", "simulation", "solvers", "instances")
ICON = sys.argv[1]
# A cluster needs Python anyway. The rest is what libraries would import from a developer's tools.
UNWANTED = "dask distributed hypothesis matplotlib mypy PIL pytest setuptools tkinter".split()

files = [
    file.relative_to(ROOT)
    for package in PACKAGES
    for file in (ROOT / package).rglob("*")
    if file.is_file() and "__pycache__" not in file.parts
]
# Commands, shapes and studies are imported by name, which PyInstaller cannot follow.
modules = [
    ".".join(file.with_suffix("").parts).removesuffix(".__init__")
    for file in files
    if file.suffix == ".py"
]
analysis = Analysis(
    [str(ROOT / "standalone/start.py")],
    pathex=[str(ROOT)],
    hiddenimports=modules,
    # The sources go along too, as the kernels' cache is keyed by them.
    datas=[(str(ROOT / file), str(file.parent)) for file in files] + [(str(ROOT / "LICENSE"), ".")],
    excludes=UNWANTED,
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=ICON)
    for name, console in (("shopwright-window", False), ("shopwright", True))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="Shopwright")

if sys.platform == "darwin":
    project_type = "org.shopwright.project"
    BUNDLE(
        folder,
        name="Shopwright.app",
        icon=ICON,
        bundle_identifier="org.shopwright.Shopwright",
        version=__version__,
        info_plist={
            "CFBundleExecutable": "shopwright-window",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Shopwright project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project_type],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project_type,
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["shopwright"]},
                }
            ],
        },
    )
