"""A cycle with `__del__` is never collected, `__del__` runs again after a resurrection, and frames keep `f_exc_*`."""
import gc, sys


class Noisy(object):
    def __init__(self, name): self.name = name
    def __del__(self): print "deleting", self.name

looped = Noisy("looped")
looped.itself = looped
hanging = [Noisy("hanging")]
hanging.append(hanging)
del looped, hanging
gc.collect()
print [each.name for each in gc.garbage]
del gc.garbage[0].itself
del gc.garbage[:]

kept = []
class Phoenix:
    lives = 2
    def __del__(self):
        print "lives:", self.lives
        self.lives -= 1
        if self.lives: kept.append(self)

Phoenix()
kept.pop()


def inner():
    frame = sys._getframe()
    print frame.f_exc_type,
    try:
        [][0]
    except IndexError:
        print frame.f_exc_type.__name__, frame.f_exc_value, frame.f_exc_traceback.tb_lineno

try:
    {}["outer"]
except KeyError:
    inner()
