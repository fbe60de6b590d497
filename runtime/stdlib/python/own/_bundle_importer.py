"""Joins importlib to the modules that the executable carries. Each of importlib's two halves ends by importing this."""

import _frozen_importlib as bootstrap
import _frozen_importlib_external as external
import _imp
import sys


class BundleFinder(external.FileFinder):
    """Finds the modules in a virtual folder, and never a real file that shows through it."""

    def find_spec(self, fullname: str, target: object = None) -> bootstrap.ModuleSpec | None:
        spec = _imp.bundle_importer.find_embedded(fullname, self.path)
        if spec is not None and spec.origin is None:
            # Without a loader it is one portion of a namespace package.
            spec.loader = None
        return spec


def bundle_hook(path: str) -> BundleFinder:
    if not _imp.is_embedded_folder(path):
        raise ImportError("not a folder of the executable", path=path)
    return BundleFinder(path)


def archive_hook(path: str) -> object:
    """Stands for zipimporter, whose module few programs need."""
    if not path or external._path_isdir(path):
        raise ImportError("not a zip archive", path=path)
    import zipimport

    return zipimport.zipimporter(path)


_imp.use_specs(bootstrap.ModuleSpec)
bootstrap._setup(sys, _imp)
bootstrap._bootstrap_external = external
sys.path_hooks += [bundle_hook, archive_hook]  # type: ignore[list-item]
external._install(bootstrap)
_imp.use_path_finder(external.PathFinder)
