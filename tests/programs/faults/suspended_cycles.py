"""The collector sees whatever a suspended generator holds in the middle of a statement."""

import gc

closed = []


class Pause:
    def __await__(self):
        return (yield)


def keep(*parts, **named):
    return len(parts) + len(named)


class Session:
    def __init__(self):
        self.items, self.count, self.me = {0: 1}, 1, [self]

    def note(self, value):
        return value

    def __add__(self, other):
        return other

    def __lt__(self, other):
        return other

    def __del__(self):
        closed.append(1)

    async def attribute(self):
        self.reply = await Pause()
        return self.reply

    async def item(self):
        self.me[0] = await Pause()
        return self.me

    async def key(self):
        self.items[await Pause()] = self.me[0]
        return list(self.items)

    async def update(self):
        self.count += await Pause()
        self.items[0] += await Pause()
        return self.count, self.items

    async def variable(self):
        held = self.me
        held += [await Pause()]
        return held[1:]

    async def method(self):
        return self.note(await Pause())

    async def arguments(self):
        return keep(self, self.me, await Pause(), last=await Pause())

    async def operator(self):
        return self.me[0] + await Pause()

    async def test(self):
        if self < await Pause():
            return "less"

    async def display(self):
        return [self, {"me": self.me, "reply": await Pause()}][1]["reply"]

    async def comprehension(self):
        return [(it, await Pause())[1] for it in self.me]

    def generator(self):
        self.reply = self.note((yield))
        return self.reply


gc.disable()
for name in "attribute item key update variable method arguments operator test display comprehension generator".split():
    session = Session()
    session.task = getattr(session, name)()
    session.task.send(None)
    del session
    closed.clear()
    gc.collect()
    collected = len(closed)
    task = getattr(Session(), name)()
    try:
        for reply in None, 5, 6:
            task.send(reply)
    except StopIteration as stop:
        print(name, collected, stop.value)
    del task
    gc.collect()


class Noisy:
    def __del__(self):
        print("dropped")


async def interrupted():
    try:
        keep(Noisy(), await Pause())
    except ValueError:
        print("caught")


task = interrupted()
task.send(None)
try:
    task.throw(ValueError())
except StopIteration:
    print("ended")
