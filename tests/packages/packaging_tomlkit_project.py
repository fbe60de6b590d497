import tomlkit
from packaging.requirements import Requirement
from packaging.version import Version

document = tomlkit.parse('# kept\n[project]\nversion = "1.2rc1"  # too\ndependencies = ["a[x]>=1,<2; python_version > \'3.9\'"]\n')
project = document["project"]
requirement = Requirement(project["dependencies"][0])
print(requirement.extras, requirement.marker.evaluate(), list(requirement.specifier.filter(["0.9", "1.5", "2.0"])))
project["version"] = Version(project["version"]).base_version
project["dependencies"].append("b")
print(tomlkit.dumps(document), sorted(map(Version, ["1.0", "1.0a1", "1!0.1", "1.0.post1"])))
