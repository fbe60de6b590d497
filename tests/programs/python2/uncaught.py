"""A traceback as 2.7 prints it: no carets, and no chain."""


class Refused(Exception):
    pass


def check(amount):
    try:
        return 1 / amount
    except ZeroDivisionError:
        raise Refused("cannot share %r" %
                      u"nothing")


print "before",
check(0)
