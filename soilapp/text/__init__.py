"""Reading and writing what people and instruments type: numbers, dates, lists, encodings and label codes.

Nothing here knows of a standard, the database or the web.
"""
