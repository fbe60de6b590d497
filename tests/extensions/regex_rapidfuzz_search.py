import pickle

import regex
from rapidfuzz import fuzz, process
from rapidfuzz.distance import Levenshtein

pattern = pickle.loads(pickle.dumps(regex.compile(r"(?P<word>\p{Lu}\p{Ll}+)(?:\s(\d)+)?")))
print([(match["word"], match.captures(2)) for match in pattern.finditer("Élan 123 und Ωμέγα")])
print(regex.sub(r"(?:colour){e<=1}", lambda match: match[0].upper(), "a color"))
print(round(fuzz.ratio("kitten", "sitting"), 3), Levenshtein.editops("spam", "park").as_list())
print(process.extract("new york", ["New York", "Newark", "York"], processor=str.lower, limit=2))
