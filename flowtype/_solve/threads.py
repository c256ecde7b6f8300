"""`set_threads`: flowtype and reassemble share their threads."""

from reassemble.internal import set_threads as set_threads
