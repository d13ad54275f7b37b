"""The server. docs/architecture.md follows one slider move, and one job, through it.

standalone, application, options   the two commands, and what they set up once
routes, pages, sockets             what a browser can ask for, and how many may
session, connection                one open page: its commands, and the jobs that it wants now
redraw, studies, previews          the parts of a session that name their jobs from the state
site, scheduler, job               what all sessions share: one scheduler, with one cache
pool, worker, worker_process       the processes that run a model
timer, cores, heap                 what they need of the clock and the machine
"""
