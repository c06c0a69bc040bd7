"""Maps, reports and data files made from a plan's description. Nothing here knows any one planner.

`formats.export` is the way in. It, `subject` and `dialog` load no drawing library until a file is asked for.
"""
