"""Typed definitions of the `popsmith` var and of the macros' options."""
