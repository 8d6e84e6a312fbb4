"""Experiments: a YAML file becomes a graph of commands, a cached run and a report.

A step is a command line. `cli/` hands its commands down to this package, so that a step's keys are
its command's flags with no second list to keep.
"""
