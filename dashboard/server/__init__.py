"""The server. docs/architecture.md follows one slider move through it.

standalone, application, options   the two commands, and what they set up once
routes, pages, sockets             what a browser can ask for, and how many may
session, redraw, jobs, connection  one open page
site, cache, scheduler             what all sessions share
pool, worker, worker_process       the processes that alone run a model
"""
