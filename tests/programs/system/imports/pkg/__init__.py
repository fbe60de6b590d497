__all__ = ["listed"]
hidden = 1
