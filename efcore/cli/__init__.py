"""The `ef` command. Each subcommand is a module that is loaded only when it is used."""
