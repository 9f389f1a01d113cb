"""The `truebid` command: arguments, printing and exit codes. Each command imports only what it needs, when run."""
