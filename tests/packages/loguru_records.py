import sys

from loguru import logger

logger.remove()
logger.add(sys.stdout, format="{level} {function}:{line} {message} {extra}", backtrace=False, diagnose=False)


def sail(port):
    with logger.contextualize(port=port):
        logger.bind(knots=3).info("leaving {}", port)


sail("Hull")
logger.opt(colors=True).warning("<red>storm</red>")
