"""Precoders, receivers and link abstraction."""
