"""Read by `gunicorn app:server` when it is run in this folder."""

bind = "127.0.0.1:8050"
workers = 1  # equal requests share a job only within one web process; the solvers are processes of their own
threads = 8
control_socket_disable = True  # it would need a writable home directory
