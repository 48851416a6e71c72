"""The desktop application. Only the `farewise` command is public; nothing here is an API."""
